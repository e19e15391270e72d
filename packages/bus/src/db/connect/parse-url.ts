import { unescape } from 'node:querystring';
import { isKeyword, type Keywords } from './keywords.js';
import { ConnectionError } from './refusal.js';

const HOST = /^(?:\[(?<bracketed>[^\]]+)\]|(?<name>[^:[\]]*))(?::(?<port>[^:]*))?$/;

/** Older spellings of `sslmode`, from libpq, JDBC and node-postgres. */
const SSL_MODES = new Map([
  ['ssl=true', 'require'],
  ['ssl=1', 'verify-full'],
  ['ssl=require', 'require'],
  ['ssl=no-verify', 'no-verify'],
  ['ssl=0', 'disable'],
  ['ssl=false', 'disable'],
  ['requiressl=1', 'require'],
  ['requiressl=0', 'prefer'],
]);

const warnedOf = new Set<string>();

/** psql refuses such a URL, but one that is shared with another driver has always worked here. */
function warnOfUnknown(name: string): void {
  if (warnedOf.has(name)) return;
  warnedOf.add(name);
  process.emitWarning(`"${name}" in the database's URL is unknown to PostgreSQL, and is ignored`);
}

/** As in libpq, a stray `%` aside: a plus sign is a plus sign. */
function decode(text: string): string {
  const decoded = unescape(text);
  if (decoded.includes('\0')) throw new ConnectionError("The database's URL may not hold %00");
  return decoded;
}

function readQuery(query: string): Keywords {
  const found: Keywords = {};
  for (const pair of query.split('&').filter(Boolean)) {
    const [name = '', ...parts] = pair.split('=').map(decode);
    const value = parts.join('=');
    const sslmode = SSL_MODES.get(`${name}=${value}`);
    if (sslmode) found.sslmode = sslmode;
    else if (name === 'ssl')
      throw new ConnectionError(`Write sslmode in the database's URL, in place of ssl=${value}`);
    // What has no value may be the tail of a password, so it is not repeated.
    else if (parts.length === 0) warnOfUnknown('A parameter with no value');
    else if (isKeyword(name)) found[name] = value;
    else warnOfUnknown(name);
  }
  // URLSearchParams writes a space as a plus sign. The server would refuse these as they stand.
  if (found.options) found.options = found.options.replace(/(?<=(?:^|\+)-c)\+|\+(?=-[-c])/g, ' ');
  return found;
}

/** Where the user and password end. A password may hold `@` and `?`, and the query may hold `@`. */
function endOfUser(rest: string): number {
  const [beforePath = ''] = rest.split('/');
  const query = [...beforePath.matchAll(/\?(\w+)=/g)].find(([, name]) => isKeyword(name!));
  return beforePath.slice(0, query?.index).lastIndexOf('@');
}

function readHosts(list: string): Keywords {
  const hosts = list.split(',').map((given) => {
    const groups = HOST.exec(given.trim())?.groups;
    if (groups) return groups;
    throw new ConnectionError(
      "The database's URL has a host that cannot be read. Put an IPv6 address in square brackets, and write / in a password as %2F",
    );
  });
  return {
    host: hosts.map(({ bracketed, name = '' }) => decode(bracketed ?? name)).join(),
    port: hosts.map(({ port = '' }) => decode(port)).join(),
  };
}

/** The two ways in which node-postgres names a socket: `/folder db` and `socket:/folder?db=db`. */
function readSocketForm(url: string): Keywords | undefined {
  if (url.startsWith('/')) return { host: url.split(' ')[0], dbname: url.split(' ')[1] };
  const [, user = '', folder, query = ''] =
    /^socket:(?:\/\/([^/]*@)?)?(\/[^?]*)\??(.*)/.exec(url) ?? [];
  if (folder === undefined) return undefined;
  const renamed = query.replace(/(^|&)db=/, '$1dbname=').replace(/(^|&)encoding=[^&]*/, '');
  return { ...parseUrl(`postgres://${user}/?${renamed}`), host: decode(folder) };
}

/** The keywords that a URL gives, by libpq's grammar. No error repeats a password. */
export function parseUrl(url: string): Keywords {
  const socket = readSocketForm(url);
  if (socket) return socket;
  const rest = /^\w+:\/\/(.*)$/s.exec(url.trim())?.[1];
  if (rest === undefined)
    throw new ConnectionError("The database's URL must start with postgres:// or postgresql://");
  const at = endOfUser(rest);
  const [user = '', ...password] = rest.slice(0, Math.max(at, 0)).split(':');
  const [, hosts = '', path = '', query = ''] = /^([^/?]*)\/?([^?]*)\??(.*)$/s.exec(
    rest.slice(at + 1),
  )!;
  const parts = Object.entries({
    user: decode(user),
    password: decode(password.join(':')),
    dbname: decode(path),
    ...readHosts(hosts),
  });
  return { ...Object.fromEntries(parts.filter(([, value]) => value)), ...readQuery(query) };
}
