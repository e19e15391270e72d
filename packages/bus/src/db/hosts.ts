const AUTHORITY = /^(?<start>[^/]*\/\/(?:[^/?#]*@)?)(?<hosts>[^/?#]*)(?<rest>.*)$/s;

export interface Host {
  /** Safe to show: it holds no password. */
  address: string;
  url: string;
}

/** Splits `postgres://user@one:5432,two:5433/database`, as libpq writes it, into a URL for each host. */
export function hostsOf(url: string): Host[] {
  const { start, hosts = '', rest } = AUTHORITY.exec(url)?.groups ?? {};
  if (!hosts.includes(',')) return [{ address: hosts, url }];
  return hosts.split(',').map((given) => {
    const address = given.trim();
    if (address === '')
      throw new Error("The database's URL has an empty place in its list of hosts");
    return { address, url: `${start}${address}${rest}` };
  });
}
