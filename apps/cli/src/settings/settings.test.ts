import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from '@commander-js/extra-typings';
import { afterAll, expect, test } from 'vitest';
import { shown } from './collections.js';
import { addSettings, settingsOf } from './flags.js';
import { MONITOR } from './groups.js';
import { resolveSettings } from './resolve.js';
import { SETTING_KEYS, SETTINGS } from './table.js';

const dataDir = mkdtempSync(join(tmpdir(), 'les-settings-'));
afterAll(() => rmSync(dataDir, { recursive: true }));

function resolve({ flags = {}, variables = {}, file = '' }) {
  writeFileSync(join(dataDir, 'settings.json'), file);
  return resolveSettings({ dataDir, ...flags }, variables);
}

test('flag beats variable beats file beats default', () => {
  const { settings, sources } = resolve({
    flags: { port: '1' },
    variables: { LES_PORT: '2', LES_SETTLE: '500ms', LES_HOST: '' },
    file: '{ "port": 3, "settle": "9s", "etl-timeout": "1.5m", "counts": null }',
  });
  expect(settings).toMatchObject({ port: 1, settle: 500, etlTimeout: 90_000, counts: 'auto' });
  expect(sources).toMatchObject({
    port: 'flag',
    settle: 'variable',
    etlTimeout: 'file',
    counts: 'default',
    host: 'default',
  });
});

test("Kubernetes's variables for services named les and les-db are not settings", () => {
  const variables = {};
  for (const service of ['LES', 'LES_DB']) {
    variables[`${service}_PORT`] = variables[`${service}_PORT_7400_TCP`] = 'tcp://10.0.0.1:7400';
    variables[`${service}_SERVICE_HOST`] = variables[`${service}_PORT_7400_TCP_ADDR`] = '10.0.0.1';
    variables[`${service}_SERVICE_PORT_HTTP`] = '7400';
  }
  expect(resolve({ variables })).toEqual(resolve({}));
});

const SAMPLE = '// Büro\n{\n  "statusQueue": "état", /* ours */\n  "mediaFolders": ["cases"],\n}\n';
const utf16 = (text) => Buffer.from(text, 'utf16le');

test.each([
  ['UTF-8', SAMPLE],
  ['UTF-8 with a mark and CRLF', `\ufeff${SAMPLE.replaceAll('\n', '\r\n')}`],
  ['UTF-16', utf16(`\ufeff${SAMPLE}`)],
  ['UTF-16 with no mark', utf16(SAMPLE)],
  ['big-endian UTF-16', utf16(`\ufeff${SAMPLE}`).swap16()],
  ['a code page, in a comment only', Buffer.from(SAMPLE.replace('é', '\\u00e9'), 'latin1')],
])('a file saved as %s reads the same, with paths relative to itself', (_, file) => {
  expect(resolve({ file }).settings).toMatchObject({
    statusQueue: 'état',
    mediaFolders: [join(dataDir, 'cases')],
  });
});

test('declared ETLs get their defaults', () => {
  const file = '{ "etls": [{ "name": "OCR", "queue": "ocr", "stage": 9, "fileTypes": [7] }] }';
  expect(resolve({ file }).settings.etls).toEqual([
    { name: 'OCR', queue: 'ocr', stage: 9, mode: 'streaming', fileTypes: [7] },
  ]);
});

test('the path of an ETL module starts from the file too, and a name stays a name', () => {
  const file = '{ "processes": { "etls/ocr.js": 2, "identify": 4 } }';
  expect(resolve({ file }).settings.processes).toEqual({
    [join(dataDir, 'etls', 'ocr.js')]: 2,
    identify: 4,
  });
});

test('a flag that is repeated adds to its list', () => {
  const command = addSettings(new Command(), MONITOR);
  const args = ['--data-dir', dataDir, '--etl-timeouts', 'a=1s,b=2m', '--etl-timeouts', 'c=1h'];
  command.parse(args, { from: 'user' });
  expect(settingsOf(command).etlTimeouts).toEqual({ a: 1000, b: 120_000, c: 3_600_000 });
});

test.each([
  [{ flags: { settle: '5' } }, '--settle must be a duration such as 500ms'],
  [{ flags: { etlTimeout: '0s' } }, '--etl-timeout must be from 100ms'],
  [{ flags: { port: '65536' } }, '--port must be a whole number from 0 to 65535, not "65536"'],
  [{ flags: { port: '' } }, '--port must be a whole number'],
  [{ flags: { counts: 'detla' } }, 'Did you mean "delta"?'],
  [{ flags: { config: join(dataDir, 'none.json') } }, 'none.json does not exist'],
  [{ flags: { fileTypes: 'crave=9' } }, '--file-types has no "crave". Did you mean "carve"?'],
  [{ variables: { LES_PROT: '1' } }, 'LES_PROT is not a setting. Did you mean "LES_PORT"?'],
  [{ variables: { LES_OBSERVE: 'maybe' } }, 'LES_OBSERVE must be true or false'],
  [{ file: '{\n"etlTimout": "1s" }' }, /line 2: .*"etlTimout". Did you mean "etlTimeout"\?/],
  [{ file: '{ "port": 1, "port": 2 }' }, '"port" is set twice'],
  [{ file: '{ "port": 1\n"host": "x" }' }, 'line 2: comma expected'],
  [{ file: '[]' }, 'settings go between { and }'],
  [{ file: '{ "depotDir": "D:\\Depots" }' }, 'a backslash must be written as \\\\'],
  [{ file: '{ "depotDir": "D:\\new\\temp" }' }, 'without control characters'],
  [{ file: Buffer.from(SAMPLE, 'latin1') }, /line 3: .* Save the file as UTF-8/],
  [{ file: '{ "etls": [{ "name": "a", "stage": 1 }] }' }, '"etls" > item 1 needs a "queue"'],
  [{ file: '{ "etls": [{ "quue": "a" }] }' }, 'Did you mean "queue"?'],
])('a wrong setting is named: %#', (given, message) => {
  expect(() => resolve(given)).toThrow(message);
});

test('a secret is neither shown nor repeated in an error', () => {
  const url = 'postgres://les:hunter@2@db/bus?sslpassword=hunter2&sslmode=require';
  expect(shown(SETTINGS.databaseUrl.type, url)).toBe(
    'postgres://les:***@db/bus?sslpassword=***&sslmode=require',
  );
  expect(shown(SETTINGS.token.type, 'hunter2')).toBe('***');
  for (const flags of [{ databaseUrl: 'db://les:hunter2@db' }, { token: 'hunter2 x' }]) {
    expect(() => resolve({ flags })).toThrow(/^(?!.*hunter2).* must /);
  }
});

test('the manual lists every setting, and its example is a valid file', () => {
  const page = readFileSync(new URL('../../../../docs/settings.md', import.meta.url), 'utf8');
  expect(SETTING_KEYS.filter((key) => !page.includes(`| \`${key}\``))).toEqual([]);
  const file = /```jsonc\n([^`]+)```/.exec(page)[1];
  expect(resolve({ file }).settings.etls).toHaveLength(1);
});
