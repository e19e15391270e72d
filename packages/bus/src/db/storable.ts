/** Text that PostgreSQL accepts: NUL and half a surrogate pair become U+FFFD, and it may be cut. */
export function storable(text: string, maxLength = Infinity): string {
  const cut = text.length > maxLength ? `${text.slice(0, maxLength - 1)}…` : text;
  return cut.replace(/[\0\p{Surrogate}]/gu, '\uFFFD');
}
