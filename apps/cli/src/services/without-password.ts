/** It does not use `URL`, which refuses an address with several hosts. */
export function withoutPassword(databaseUrl: string): string {
  const [, place = '', query = ''] = /^([^?#]*)(?:\?([^#]*))?/.exec(databaseUrl)!;
  const isSecret = (pair: string) =>
    [...new URLSearchParams(pair).keys()].some((key) => /password/i.test(key));
  const kept = query.split('&').filter((pair) => pair && !isSecret(pair));
  const bare = place.replace(/^([^/]*\/\/[^:/]*):[^/]*@/, '$1@');
  return kept.length > 0 ? `${bare}?${kept.join('&')}` : bare;
}
