import { spawnSync } from 'node:child_process';
import {
  existsSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { delimiter, join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createDatabase } from '../test/database.js';
import { cleanUp, makeFolder, runLes, startUp, until } from '../test/stack.js';

afterAll(cleanUp);

const FILES = 40;
const args = ['--processes', 'expand=0,carve=0,exif=0,maintenance=0'];
const isNewEnough = (folder) =>
  /\) (1[89]|[2-9]\d)\./.test(`${spawnSync(join(folder, 'pg_dump'), ['--version']).stdout}`);
const programs = process.env.PATH.split(delimiter).find(isNewEnough);
const env = programs && { PATH: `${programs}${delimiter}${process.env.PATH}` };
const restore = (from, dataDir) => runLes(['restore', from, '--data-dir', dataDir], { env });

let original, mediaId;
const [backup, dump] = [join(makeFolder(), 'new'), makeFolder()];

beforeAll(async () => {
  original = await startUp({ args });
  await until('the queue', () =>
    original.request('/queues/identify/pause', { method: 'POST' }).then(({ ok }) => ok),
  );
  // These are too long to travel in their messages, which must therefore find the depot.
  const texts = Array.from({ length: FILES }, (_, n) => [`${n}.txt`, `harbour${n} `.repeat(500)]);
  mediaId = (await original.api('/media', { path: makeFolder(Object.fromEntries(texts)) })).id;
  await until('the files', async () => (await original.api(`/media/${mediaId}`)).files === FILES);
  expect(await original.run(['backup', backup])).toMatchObject({ status: 0 });
  if (programs) {
    const made = await original.run(['backup', dump, '--database-url', original.databaseUrl], {
      env,
    });
    expect(made).toMatchObject({ status: 0 });
  }
  await original.stop();
  rmSync(join(original.dataDir, 'depots'), { recursive: true });
}, 180_000);

async function carriesOn(from) {
  const dataDir = makeFolder();
  expect(await restore(from, dataDir)).toMatchObject({ status: 0 });
  const les = await startUp({ args, dataDir });
  await les.api('/queues/identify/resume', undefined, 'POST');
  expect(await les.finished(mediaId)).toMatchObject({
    state: 'complete',
    files: FILES,
    proof: { basis: 'receipts' },
  });
  expect(await les.run(['verify', mediaId, '--source'])).toMatchObject({ status: 0 });
  expect(await les.run(['audit', '--verify'])).toMatchObject({ status: 0 });
  expect((await les.api('/audit?action=backup.restore')).items).toHaveLength(1);
  expect((await restore(from, dataDir)).stderr).toContain('is not empty');
  await les.stop();
}

test('a load in progress carries on from a backup, in another folder', () => carriesOn(backup));

test.runIf(programs)('so it does from a backup by pg_dump', () => carriesOn(dump));

test.runIf(programs)('a backup is not restored into another encoding', async () => {
  const into = ['--data-dir', makeFolder(), '--database-url', await createDatabase('WIN1252')];
  expect((await runLes(['restore', dump, ...into], { env })).stderr).toContain(
    'a database in UTF8',
  );
});

test('a backup that was cut short or changed is refused, and leaves nothing', async () => {
  const dataDir = makeFolder();
  const depot = join(backup, 'depots', readdirSync(join(backup, 'depots'))[0]);
  expect(process.platform === 'win32' || statSync(depot).mode & 0o077).toBeOneOf([true, 0]);
  const harms = {
    'does not match its hash': () => writeFileSync(depot, 'x', { flag: 'r+' }),
    'has 100 bytes': () => truncateSync(depot, 100),
    'is missing': () => rmSync(depot),
    'backup.json is damaged': () => truncateSync(join(backup, 'backup.json'), 500),
    'has no backup.json': () => renameSync(join(backup, 'backup.json'), join(backup, 'other')),
  };
  for (const [words, harm] of Object.entries(harms)) {
    harm();
    expect(await restore(backup, dataDir)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(words),
    });
    expect(readdirSync(dataDir)).toEqual([]);
  }
});

test('a stopped lab can be backed up, and a lost depot is named', async () => {
  const folder = makeFolder();
  const made = await runLes(['backup', folder, '--data-dir', original.dataDir]);
  expect(made).toMatchObject({ status: 1, stderr: expect.stringContaining('1 depot is missing') });
  expect(existsSync(join(folder, 'backup.json'))).toBe(true);
  const again = await runLes(['backup', folder, '--data-dir', original.dataDir]);
  expect(again.stderr).toContain('is not empty');
});

test('Les does not start on a restore that was cut short', async () => {
  const dataDir = makeFolder({ 'unfinished-restore': '' });
  const { stderr } = await runLes(['up', '--port', '0', '--data-dir', dataDir]);
  expect(stderr).toContain('has not ended');
});
