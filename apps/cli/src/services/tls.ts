import { createPrivateKey, X509Certificate } from 'node:crypto';
import type { ServerOptions } from '#server';
import { reasonOf } from '../process/terminal.js';
import { UsageError } from '../process/usage-error.js';
import { decodeText } from '../settings/file.js';
import type { Settings } from '../settings/index.js';
import { readSmallFile } from '../settings/small-file.js';

function readPem<T>(
  flag: string,
  file: string,
  what: string,
  parse: (pem: Buffer) => T,
): [Buffer, T] {
  let pem: Buffer;
  try {
    pem = Buffer.from(decodeText(readSmallFile(file)));
  } catch (cause) {
    throw new UsageError(`Cannot read ${flag} ${file}: ${reasonOf(cause)}`, { cause });
  }
  try {
    return [pem, parse(pem)];
  } catch (cause) {
    throw new UsageError(`${flag} must name ${what}, and ${file} holds none.`, { cause });
  }
}

/** The certificate and its key, checked here because OpenSSL's own errors name neither. */
export function readTls({ tlsCert, tlsKey }: Settings): ServerOptions['tls'] {
  if (!tlsCert && tlsKey) throw new UsageError('--tls-key needs --tls-cert.');
  if (!tlsCert) return undefined;
  const keyFile = tlsKey ?? tlsCert;
  const [cert, certificate] = readPem(
    '--tls-cert',
    tlsCert,
    'a PEM certificate',
    (pem) => new X509Certificate(pem),
  );
  const [key, privateKey] = readPem(
    '--tls-key',
    keyFile,
    'a PEM private key without a passphrase',
    (pem) =>
      // Given no passphrase, OpenSSL may ask for one on the terminal.
      createPrivateKey({ key: pem, passphrase: '' }),
  );
  if (!certificate.checkPrivateKey(privateKey))
    throw new UsageError(`The key in ${keyFile} does not belong to the certificate in ${tlsCert}.`);
  return { cert, key };
}
