import { X509Certificate } from 'node:crypto';
import type { AddressInfo, Server } from 'node:net';
import type { Context } from '../context/index.js';

/** A client would refuse an address that the certificate does not cover. */
function certifiedName(pem: Buffer, ip: string): string {
  const certificate = new X509Certificate(pem);
  if (certificate.checkIP(ip)) return ip;
  return /(?:^|, )DNS:([\w.-]+)(?:,|$)/.exec(certificate.subjectAltName ?? '')?.[1] ?? ip;
}

export function urlOf(server: Server, { basePath, options: { tls } }: Context): string {
  const { address, port } = server.address() as AddressInfo;
  const ip = address === '0.0.0.0' || address === '::' ? '127.0.0.1' : address;
  const host = tls ? certifiedName(tls.cert, ip) : ip;
  return `${tls ? 'https' : 'http'}://${host.includes(':') ? `[${host}]` : host}:${port}${basePath}`;
}
