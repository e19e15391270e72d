import { X509Certificate } from 'node:crypto';
import { isIP, type AddressInfo, type Server } from 'node:net';
import { hostname } from 'node:os';
import type { Context } from '../context/index.js';

/** A client would refuse a host that the certificate does not cover. */
function certifiedName(pem: Buffer, host: string): string {
  const certificate = new X509Certificate(pem);
  if (isIP(host) ? certificate.checkIP(host) : certificate.checkHost(host)) return host;
  return /(?:^|, )DNS:([\w.-]+)(?:,|$)/.exec(certificate.subjectAltName ?? '')?.[1] ?? host;
}

/** `anyHost` names a server that listens on every address. */
export function urlOf(
  server: Server,
  { basePath, options: { tls } }: Context,
  anyHost = '127.0.0.1',
): string {
  const { address, port } = server.address() as AddressInfo;
  const bound = address === '0.0.0.0' || address === '::' ? anyHost : address;
  const host = tls ? certifiedName(tls.cert, bound) : bound;
  return `${tls ? 'https' : 'http'}://${host.includes(':') ? `[${host}]` : host}:${port}${basePath}`;
}

/** The address for people on other machines. One that is given with no path gets the base path. */
export function publicUrlOf(server: Server, context: Context): string {
  const { publicUrl } = context.options;
  if (!publicUrl) return urlOf(server, context, hostname());
  const { origin, pathname } = new URL(publicUrl);
  return origin + (pathname.replace(/\/+$/, '') || context.basePath);
}
