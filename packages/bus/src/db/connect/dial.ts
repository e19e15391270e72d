import { once } from 'node:events';
import { existsSync } from 'node:fs';
import net from 'node:net';
import { isAbsolute, join } from 'node:path';
import tls from 'node:tls';
import type { Host } from './hosts.js';
import { ConnectionError } from './refusal.js';
import { sslModeOf, tlsOptionsOf } from './tls-options.js';

const TLS_REQUEST = Buffer.from([0, 0, 0, 8, 0x04, 0xd2, 0x16, 0x2f]);
/** Where builds of libpq look for the local server. */
export const USUAL_SOCKET_FOLDERS = ['/var/run/postgresql', '/tmp'];

type Encryption = 'none' | 'if-offered' | 'required';
const ENCRYPTIONS: Record<string, Encryption[]> = {
  disable: ['none'],
  allow: ['none', 'required'],
  prefer: ['if-offered', 'none'],
};

interface Way {
  place: net.NetConnectOpts;
  encryption: Encryption;
}

export interface Dialled {
  /** Paused. */
  socket: net.Socket;
  /** The start of the server's answer to the startup message. */
  answer: Buffer;
}

function waysTo({ name, hostaddr, port, keywords }: Host): Way[] {
  const file = (folder: string) => join(folder, `.s.PGSQL.${port}`);
  const bySocket = (path: string): Way => ({ place: { path }, encryption: 'none' });
  const byNetwork = (ENCRYPTIONS[sslModeOf(keywords)] ?? ['required' as const]).map(
    (encryption): Way => ({ place: { host: hostaddr || name || 'localhost', port }, encryption }),
  );
  if (hostaddr) return byNetwork;
  if (isAbsolute(name)) return [bySocket(file(name))];
  if (name.startsWith('@')) return [bySocket(file(`\0${name.slice(1)}`))];
  if (name) return byNetwork;
  const local = USUAL_SOCKET_FOLDERS.map(file).find(existsSync);
  return local ? [bySocket(local), ...byNetwork] : byNetwork;
}

function ask(socket: net.Socket, question: Buffer): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    socket.once('error', reject);
    socket.once('close', () => reject(new Error('The server closed the connection')));
    socket.once('data', (answer) => {
      socket.pause();
      resolve(answer);
    });
    socket.write(question);
  });
}

/** A handshake that is cut off is an outage. Any other failure of it will happen again. */
function explainTls(error: unknown): unknown {
  const { code = '', message } = error as NodeJS.ErrnoException;
  if (/^(ECONN|EPIPE|ETIMEDOUT|EHOST|ENET|ABORT_ERR|$)/.test(code)) return error;
  return new ConnectionError(`TLS with the database failed: ${message.trim()}`, { cause: error });
}

async function encrypt(socket: net.Socket, host: Host, way: Way, signal: AbortSignal) {
  if (host.keywords.sslnegotiation !== 'direct') {
    const answer = (await ask(socket, TLS_REQUEST)).toString('latin1');
    if (answer === 'N' && way.encryption === 'if-offered') return socket.resume();
    if (answer === 'N')
      throw new ConnectionError('The server does not support SSL, which sslmode demands');
    if (answer !== 'S') throw new Error('The server gave no clear answer to a request for TLS');
  }
  const secure = tls.connect({ ...tlsOptionsOf(host), socket }).on('error', () => {});
  await once(secure, 'secureConnect', { signal }).catch((error: unknown) => {
    throw explainTls(error);
  });
  return secure;
}

/** An error message whose SQLSTATE is of class 28: pg_hba.conf has no line for this way in. */
const turnsAway = (answer: Buffer) => /^E.*\0C(28|08P01)/s.test(answer.toString('latin1'));

/**
 * Sends the startup message by each way that `sslmode` allows, in libpq's order, until one is not
 * turned away. If all are, the first failure stands.
 */
export async function dial(host: Host, startup: Buffer, signal: AbortSignal): Promise<Dialled> {
  let first: Dialled | Error | undefined;
  let unreached!: Error;
  let triedPlain = false;
  for (const way of waysTo(host)) {
    if (triedPlain && way.encryption === 'none') continue;
    signal.throwIfAborted();
    const plain = net.connect({ ...way.place, noDelay: true, signal }).on('error', () => {});
    let reached = false;
    try {
      await once(plain, 'connect', { signal });
      reached = true;
      if (host.keepAliveMs) plain.setKeepAlive(true, host.keepAliveMs);
      const socket = way.encryption === 'none' ? plain : await encrypt(plain, host, way, signal);
      triedPlain = way.encryption === 'if-offered' && socket === plain;
      const answer = await ask(socket, startup).catch((error: unknown) => {
        throw socket === plain ? error : explainTls(error);
      });
      if (!turnsAway(answer)) return { socket, answer };
      first ??= { socket, answer };
    } catch (error) {
      if (reached) first ??= error as Error;
      else unreached = error as Error;
      if (!reached && 'port' in way.place) break;
    }
    plain.destroy();
  }
  if (!first || first instanceof Error) throw first ?? unreached;
  return first;
}
