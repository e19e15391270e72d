import { createHash } from 'node:crypto';
import {
  mkdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { basename, join } from 'node:path';
import { parse } from 'csv-parse/sync';
import pg from 'pg';
import { beforeAll, expect, test } from 'vitest';
import { recordOmissions } from '#bus';
import { routes } from '#contract';
import { DEPOT_FOLDER, FIXTURES } from '../../../../e2e/compatibility/releases.js';
import { createDatabase } from '../../../../test/database.js';
import { makeFolder, runLes } from '../../../../test/stack.js';
import { startLab, type Lab } from '../../../etls/src/maintenance/testing/lab.js';

let lab: Lab;
beforeAll(async () => void (lab = await startLab()));

const onLinux = test.runIf(process.platform === 'linux');
const les = (...args) =>
  runLes(args, {
    env: {
      LES_URL: lab.url,
      LES_TOKEN: lab.token,
      LES_DATABASE_URL: lab.bus.databaseUrl,
      LES_DATA_DIR: lab.dataDir,
    },
  });
const load = (path) => lab.load({}, { path });
const hashes = (text) =>
  [
    text.length,
    ...['md5', 'sha256'].map((name) => createHash(name).update(text).digest('hex')),
  ].join();
const differences = ({ stdout }) => stdout.match(/(?<=^Differs: [^/\n]*\/).*/gm).sort();

test('the report says who did what and on which grounds, and no name can steer a terminal', async () => {
  const id = await lab.load(
    { 'a.txt': 'one', 'b.txt': 'three' },
    { name: 'disk\x1b[2J\nVerdict: x' },
  );
  await lab.api(`/media/${id}/priority`, { priority: 7 });
  const reasons = [
    'Entry “a” ended after 10 bytes.',
    'Entry “b c” ended after 2,000 bytes.',
    'It is a 7z archive.',
  ];
  await lab.bus.db.transaction((sql) =>
    recordOmissions(
      sql,
      reasons.map((reason, n) => ({
        mediaId: id,
        kind: 'problem',
        path: `p${n}\r`,
        etl: 'Expand',
        queue: 'expand',
        reason,
      })),
    ),
  );
  const [text, json, csv] = await Promise.all([
    les('report', id, '--text'),
    les('report', id),
    les('report', id, '--csv'),
  ]);

  const report = routes.getReport.response.parse(JSON.parse(json.stdout));
  const { name: me } = await lab.api('/session');
  expect(report).toMatchObject({
    files: 2,
    bytes: '8',
    started: { by: me, version: report.version },
    interventions: [{ text: `${me} set the priority to 7.` }],
    causes: [
      { count: 2, reason: 'Entry … ended after … bytes.' },
      { count: 1, reason: 'It is a 7z archive.' },
    ],
  });
  const pathsOf = async (query) =>
    (await lab.api(`/media/${id}/omissions?${query}`)).items.map(({ path }) => path);
  expect(await pathsOf(`cause=${report.causes[0].id}`)).toEqual(['p0\r', 'p1\r']);
  expect(await pathsOf('queue=expand')).toHaveLength(3);
  expect(await pathsOf('queue=load&etl=Expand')).toEqual([]);

  expect(text.stdout.replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
  expect(text.stdout.match(/^Verdict:/gm)).toHaveLength(1);
  for (const line of [
    /^Grounds: +Receipts\./m,
    /^Files: +2$/m,
    /^identify +\d+ +2 +2 +0 +0$/m,
    /^p2\\r\n.*7z/m,
    /End of the report.\n$/,
  ])
    expect(text.stdout).toMatch(line);
  expect(parse(csv.stdout, { bom: true, columns: true })).toContainEqual(
    expect.objectContaining({ section: 'coverage', etl: 'identify', kind: 'done', count: '2' }),
  );
});

test('pausing a queue is an intervention only for the loads that were running', async () => {
  const earlier = await lab.load({ a: 'earlier' });
  const { id } = await lab.api('/media', { path: makeFolder({ a: 'later' }) });
  // A load's start is the moment at which the leader takes it up.
  await expect.poll(async () => (await lab.api(`/media/${id}/timeline`)).items).not.toEqual([]);
  await lab.api('/queues/identify/pause', {});
  await lab.api('/queues/identify/resume', {});
  const textsOf = async (id) =>
    (await lab.api(`/media/${id}/report`)).interventions.map(({ text }) => text);
  const { name } = await lab.api('/session');
  expect(await textsOf(id)).toEqual(
    ['paused', 'resumed'].map((did) => `${name} ${did} the queue “identify”.`),
  );
  expect(await textsOf(earlier)).toEqual([]);
  expect(await les('verify', id)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('once it has ended'),
  });
});

onLinux('the manifest has each name’s exact bytes, and warns of what it lacks', async () => {
  const source = makeFolder({
    'a,b': 'comma',
    empty: '',
    'line\nbreak': 'x',
    'plain\\xE9': 'four',
    gone: 'gone',
  });
  const inLatin1 = (path) => Buffer.concat([Buffer.from(source), Buffer.from(path, 'latin1')]);
  mkdirSync(inLatin1('/caf\xe9'));
  writeFileSync(inLatin1('/caf\xe9/\xff\\x41'), 'bytes');
  symlinkSync('empty', join(source, 'link'));
  const id = await load(source);
  expect((await les('verify', id, '--source')).status).toBe(0);
  await lab.rows(
    "UPDATE les.file SET md5 = NULL, sha256 = NULL WHERE media_id = $1 AND path LIKE '%/gone'",
    [id],
  );

  const response = await lab.request(`/media/${id}/manifest`);
  const lines = Buffer.from(await response.arrayBuffer())
    .toString('latin1')
    .trimEnd()
    .split('\n');
  expect(lines.slice(0, 2)).toEqual(['%%%% HASHDEEP-1.0', '%%%% size,md5,sha256,filename']);
  const expected = {
    'a,b': 'comma',
    empty: '',
    'plain\\xE9': 'four',
    'caf\xe9/\xff\\x41': 'bytes',
  };
  expect(lines.filter((line) => !/^[%#]/.test(line)).sort()).toEqual(
    Object.entries(expected)
      .map(([path, text]) => `${hashes(text)},${basename(source)}/${path}`)
      .sort(),
  );
  const { status, stdout, stderr } = await les('manifest', id);
  expect([status, stdout.trimEnd().split('\n').length]).toEqual([0, lines.length]);
  for (const warning of [/line\\nbreak is left out/, /gone is left out/, /1 link/])
    expect(stderr).toMatch(warning);
});

test('verify names what changed in the source, went from it or came to it', async () => {
  const source = makeFolder({
    same: 'same',
    changed: 'aaa',
    'deep/gone': 'gone',
    filled: '',
    swapped: 's',
  });
  const id = await load(source);
  utimesSync(join(source, 'same'), 1000, 2000);
  expect(await les('verify', id, '--source')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('nothing differs.'),
  });
  if (process.platform === 'linux') expect(statSync(join(source, 'same')).atimeMs).toBe(1_000_000);

  for (const name of ['changed', 'filled', 'deep/new']) writeFileSync(join(source, name), 'bbb');
  for (const name of ['deep/gone', 'swapped']) rmSync(join(source, name));
  mkdirSync(join(source, 'swapped'));
  const [without, compared] = await Promise.all([les('verify', id), les('verify', id, '--source')]);
  expect([without.status, compared.status]).toEqual([0, 1]);
  expect(differences(compared)).toEqual([
    'changed: changed in the source',
    'deep/gone: missing from the source',
    'deep/new: new in the source, or never loaded',
    'filled: changed in the source',
    'swapped: was a file in the source, and is now a folder',
  ]);
});

test('verify names damaged contents, lost receipts and files gone from the catalog', async () => {
  const id = await lab.load({
    whole: 'left whole',
    hurt: 'to be hurt',
    twin: 'to be hurt',
    dropped: 'dropped',
  });
  const depot = await lab.depotOf(id);
  const bytes = readFileSync(depot);
  bytes.write('X', bytes.indexOf('to be hurt'));
  writeFileSync(depot, bytes);
  await lab.rows("DELETE FROM les.file WHERE media_id = $1 AND path LIKE '%/dropped'", [id]);
  await lab.rows(
    `UPDATE les.receipt SET file_ids = array_remove(file_ids, (SELECT id FROM les.file WHERE media_id = $1 AND path LIKE '%/whole'))
     WHERE media_id = $1 AND queue = 'identify'`,
    [id],
  );
  const result = await les('verify', id);
  expect(result).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('coverage of identify was 4 due, 4 done'),
  });
  expect(differences(result)).toEqual([
    'dropped: listed in the source, but not in the catalog or the report',
    'hurt: its stored contents do not match their hashes',
    'twin: its stored contents do not match their hashes',
    'whole: no receipt from identify, and not in the report',
  ]);
});

test('a load with no plan is verified as far as it can be, and the rest is said', async () => {
  const id = await lab.load({ old: 'from an earlier release' });
  for (const table of ['plan', 'source', 'listing', 'receipt'])
    await lab.rows(`DELETE FROM les.${table} WHERE media_id = $1`, [id]);
  const { status, stdout } = await les('verify', id, '--source');
  expect(status).toBe(0);
  expect(stdout).toMatch(
    /^Not checked: that each ETL.*\n.*contents of 1 file.*\n.*1 file against the source.*\n.*in what could be checked/,
  );
});

test('a database that only 0.1.0 has opened is verified without being upgraded', async () => {
  const stored = join(FIXTURES, '0.1.0');
  const url = await createDatabase();
  const client = new pg.Client(url);
  await client.connect();
  try {
    const depots = join(stored, 'depots').replaceAll('\\', '/');
    await client.query(
      readFileSync(join(stored, 'database.sql'), 'utf8').replaceAll(DEPOT_FOLDER, depots),
    );
    const { rows } = await client.query(
      "SELECT m.id FROM les.media m JOIN les.file f ON f.media_id = m.id WHERE state LIKE 'complete%' LIMIT 1",
    );
    expect(await les('verify', rows[0].id, '--database-url', url)).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^Not checked: .*\nChecked: the stored contents of [1-9]/),
    });
    expect((await client.query("SELECT to_regclass('les.plan') AS plan")).rows).toEqual([
      { plan: null },
    ]);
  } finally {
    await client.end();
  }
});
