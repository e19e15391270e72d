/** It does not use `URL`, which refuses an address with several hosts. */
export function withoutPassword(databaseUrl: string): string {
  // A password may hold ? and #, and the query may hold @.
  const bare = databaseUrl.replace(/^([^/]*\/\/[^:/?]*):(?!\d+\?\w+=)[^/]*@/, '$1@');
  const [, place = '', query = ''] = /^([^?]*)\??(.*)/s.exec(bare)!;
  const isSecret = (pair: string) =>
    [...new URLSearchParams(pair).keys()].some((key) => /password/i.test(key));
  const kept = query.split('&').filter((pair) => pair && !isSecret(pair));
  return kept.length > 0 ? `${place}?${kept.join('&')}` : place;
}
