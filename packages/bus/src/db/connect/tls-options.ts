import { isIP } from 'node:net';
import tls from 'node:tls';
import type { Host } from './hosts.js';
import type { Keywords } from './keywords.js';
import { ConnectionError } from './refusal.js';
import { readIfThere, usualPath } from './user-files.js';

export function sslModeOf({ sslmode, sslrootcert, sslnegotiation }: Keywords): string {
  if (sslrootcert === 'system' && sslmode && sslmode !== 'verify-full')
    throw new ConnectionError(`sslrootcert=system needs sslmode=verify-full, not ${sslmode}`);
  const needsTls = sslrootcert === 'system' || sslnegotiation === 'direct';
  const mode = sslmode || (needsTls ? 'verify-full' : 'prefer');
  if (needsTls && ['disable', 'allow', 'prefer'].includes(mode))
    throw new ConnectionError(`sslnegotiation=direct needs sslmode=require, not ${mode}`);
  return mode;
}

const read = (given: string | undefined, usual: string) =>
  readIfThere(given || usualPath(`.postgresql/${usual}`, usual));

/** Unlike Node, libpq also finds an address among the DNS names, or in the common name. */
function checkName(name: string, certificate: tls.PeerCertificate): Error | undefined {
  const others = certificate.subjectaltname?.split(', ') ?? [];
  const hasAddresses = others.some((other) => other.startsWith('IP Address:'));
  const named =
    others.includes(`DNS:${name}`) || (!hasAddresses && certificate.subject?.CN === name);
  return isIP(name) && named ? undefined : tls.checkServerIdentity(name, certificate);
}

function contextOf(keywords: Keywords, ca: string | undefined): tls.SecureContext {
  const cert =
    keywords.sslcertmode === 'disable' ? undefined : read(keywords.sslcert, 'postgresql.crt');
  const key = cert && read(keywords.sslkey, 'postgresql.key');
  if (cert && !key)
    throw new ConnectionError('There is a client certificate, but its key (sslkey) cannot be read');
  try {
    return tls.createSecureContext({
      ...{ ca, cert, key, passphrase: keywords.sslpassword },
      crl:
        (ca && read(keywords.sslcrl, 'root.crl')?.match(/-----BEGIN[^]+?END X509 CRL-----/g)) ||
        undefined,
      minVersion: (keywords.ssl_min_protocol_version || undefined) as tls.SecureVersion | undefined,
      maxVersion: (keywords.ssl_max_protocol_version || undefined) as tls.SecureVersion | undefined,
    });
  } catch (cause) {
    const reason = (cause as Error).message;
    throw new ConnectionError(`sslcert, sslkey, sslpassword or sslcrl is wrong: ${reason}`, {
      cause,
    });
  }
}

/** The files are read for each connection, so a renewed certificate needs no restart. */
export function tlsOptionsOf({ name, hostaddr, keywords }: Host): tls.ConnectionOptions {
  const mode = sslModeOf(keywords);
  const { sslrootcert } = keywords;
  const ownRoots = sslrootcert !== 'system' && mode !== 'no-verify';
  const ca = ownRoots ? read(sslrootcert, 'root.crt') : undefined;
  const verifies = mode.startsWith('verify-');
  if (ca === '' || (verifies && ownRoots && sslrootcert && !ca))
    throw new ConnectionError(`The root certificate ${sslrootcert ?? 'root.crt'} cannot be read`);
  // Anyone can get a certificate from a public authority, so with those the name always counts.
  const checksName = mode === 'verify-full' || (verifies && !ca);
  const expected = name || hostaddr || 'localhost';
  return {
    secureContext: contextOf(keywords, ca),
    rejectUnauthorized: verifies || ca !== undefined,
    checkServerIdentity: (_, certificate) =>
      checksName ? checkName(expected, certificate) : undefined,
    servername: isIP(expected) || keywords.sslsni === '0' ? undefined : expected,
    ALPNProtocols: ['postgresql'],
  };
}
