/** An address with more than a host, a login, a labelled secret, a JSON field, or something as long as a key. */
const SIGNS =
  /:\/\/[^/]*[/@?#]|:.*@|\.[a-z]+(:\d+)?\/.*\/|(password|secret|token|key)\W*[=:,\s]|"\s*:|whsec_|[\w-]{24}/is;

/** For text that was given in the wrong place, so that nothing but its look says what it is. */
export function mayHoldSecret(text: string): boolean {
  return SIGNS.test(text);
}

export function unlessSecret(text: string): string {
  return mayHoldSecret(text) ? '***' : text;
}
