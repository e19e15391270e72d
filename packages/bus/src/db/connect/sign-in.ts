import { USUAL_SOCKET_FOLDERS } from './dial.js';
import type { Host } from './hosts.js';
import { nameOf, type Keywords } from './keywords.js';
import { ConnectionError } from './refusal.js';
import { readPassword } from './user-files.js';

const METHODS = ['none', 'password', 'md5', 'scram-sha-256', 'gss', 'sspi', 'oauth'];

export function passwordFor({ name, hostaddr, port, database, user, keywords }: Host): string {
  const host = USUAL_SOCKET_FOLDERS.includes(name) ? 'localhost' : name || hostaddr || 'localhost';
  const password =
    keywords.password || readPassword(keywords.passfile, [host, String(port), database, user]);
  if (password) return password;
  throw new ConnectionError(
    `The database asks for the password of "${user}", and there is none in the URL, PGPASSWORD or a private password file`,
  );
}

/** Throws unless `require_auth` and `channel_binding` allow the way that the server has us sign in. */
export function checkMethod(keywords: Keywords, method: string, bound: boolean): void {
  if (keywords.channel_binding === 'require' && !bound) {
    throw new ConnectionError(
      'channel_binding=require needs TLS and a SCRAM password, which the server does not offer',
    );
  }
  if (!keywords.require_auth) return;
  const listed = keywords.require_auth.split(',');
  const negated = listed[0]!.startsWith('!');
  const methods = listed.map((each) => each.slice(Number(negated)));
  if (!methods.every((each) => METHODS.includes(each)))
    throw new ConnectionError(`${nameOf('require_auth')} must list some of ${METHODS.join(', ')}`);
  if (methods.includes(method) === negated)
    throw new ConnectionError(`The server's way of signing in, ${method}, is against require_auth`);
}
