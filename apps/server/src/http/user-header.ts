import type { Request } from 'express';
import type { ServerOptions } from '../context/index.js';

/**
 * The name in the user header, if the connection itself comes from a trusted proxy. `request.ip`
 * would not do: it comes from X-Forwarded-For.
 */
export function userNamedByProxy({ userHeader }: ServerOptions, request: Request): string | null {
  const name = userHeader && request.get(userHeader);
  const peer = request.socket.remoteAddress;
  if (!name || !peer) return null;
  const isTrusted = request.app.get('trust proxy fn') as (address: string, hop: number) => boolean;
  return isTrusted(peer, 0) ? name.toLowerCase() : null;
}
