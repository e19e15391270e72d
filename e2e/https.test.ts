import { generateKeyPairSync, sign, X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { get } from 'node:https';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { createDatabase } from '../test/database.js';
import { cleanUp, makeFolder, runLes, spawnLes, startUp, until } from '../test/stack.js';

afterAll(cleanUp);

/** One ASN.1 element. Node can read and sign a certificate, but cannot lay one out. */
function der(tag: number, ...parts: Buffer[]): Buffer {
  const body = Buffer.concat(parts);
  const { length } = body;
  const size =
    length < 128 ? [length] : length < 256 ? [0x81, length] : [0x82, length >> 8, length];
  return Buffer.concat([Buffer.from([tag, ...size]), body]);
}

/** A new self-signed certificate for 127.0.0.1, and its key, as PEM. */
function makeCertificate() {
  const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const sequence = (...parts: Buffer[]) => der(0x30, ...parts);
  const oid = (hex: string) => der(0x06, Buffer.from(hex, 'hex'));
  const integer = (value: number) => der(0x02, Buffer.of(value));
  const [ecdsaWithSha256, commonName, altName] = ['2a8648ce3d040302', '550403', '551d11'].map(oid);
  const name = sequence(der(0x31, sequence(commonName, der(0x0c, Buffer.from('Les test')))));
  const loopback = der(0x04, sequence(der(0x87, Buffer.of(127, 0, 0, 1))));
  const signed = sequence(
    der(0xa0, integer(2)),
    integer(1),
    sequence(ecdsaWithSha256),
    name,
    sequence(der(0x17, Buffer.from('200101000000Z')), der(0x18, Buffer.from('99991231235959Z'))),
    name,
    publicKey.export({ type: 'spki', format: 'der' }),
    der(0xa3, sequence(sequence(altName, loopback))),
  );
  const signature = der(0x03, Buffer.of(0), sign('sha256', signed, privateKey));
  return {
    cert: new X509Certificate(sequence(signed, sequence(ecdsaWithSha256), signature)).toString(),
    key: privateKey.export({ type: 'pkcs8', format: 'pem' }).toString(),
  };
}

const { cert, key } = makeCertificate();
const cwd = makeFolder({
  'les.pem': cert,
  'les.key': key,
  'both.pem': cert + key,
  'other.key': makeCertificate().key,
});
const trusting = { NODE_EXTRA_CA_CERTS: join(cwd, 'les.pem') };

async function getSecurely(url: string) {
  const [response] = await once(get(url, { ca: cert }), 'response');
  return response.resume();
}

test('les serve speaks only HTTPS, to clients that trust its certificate', async () => {
  const env = { LES_DATA_DIR: makeFolder(), LES_DATABASE_URL: await createDatabase() };
  const tls = ['--tls-cert', 'les.pem', '--tls-key', 'les.key'];
  const les = spawnLes(['serve', '--port', '0', ...tls], { cwd, env });
  const [, url] = await les.prints(/Dashboard: +(https:\/\/127\.0\.0\.1:\d+)\//);
  const ready = async () => (await getSecurely(`${url}/readyz`)).statusCode === 200;
  await until('Les to be ready', ready);

  const { headers } = await getSecurely(`${url}/api/v1/status`);
  expect(headers['strict-transport-security']).toMatch(/^max-age=\d+$/);
  await expect(fetch(`${url.replace('https', 'http')}/readyz`)).rejects.toThrow();
  expect(await runLes(['status'], { env: { ...env, ...trusting } })).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(`at ${url},`),
  });
  expect(await runLes(['status'], { env })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/self.signed certificate/),
  });
  await spawnLes(['watch'], { env: { ...env, ...trusting } }).prints(/Watching\./);
});

test('les up takes the key from the certificate file, and completes a load over HTTPS', async () => {
  const les = await startUp({ args: ['--tls-cert', 'both.pem'], cwd });
  expect(les.url).toMatch(/^https:/);
  const load = ['load', makeFolder({ 'a.txt': 'a' }), '--wait'];
  expect(await les.run(load, { env: trusting })).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(': complete,'),
  });
});

test.each([
  ['--tls-key les.key', '--tls-key needs --tls-cert'],
  ['--tls-cert missing.pem', 'Cannot read --tls-cert'],
  ['--tls-cert les.key', '--tls-cert must name a PEM certificate'],
  ['--tls-cert les.pem', '--tls-key must name a PEM private key'],
  ['--tls-cert les.pem --tls-key other.key', 'does not belong to the certificate'],
])('les up %s is wrong usage', async (flags, reason) => {
  const args = ['up', '--port', '0', '--data-dir', makeFolder(), ...flags.split(' ')];
  expect(await runLes(args, { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(reason),
  });
});
