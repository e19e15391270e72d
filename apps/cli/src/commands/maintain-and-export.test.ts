import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { makeFolder, runLes } from '../../../../test/stack.js';
import { md5sOf, startLab, type Lab } from '../../../etls/src/maintenance/testing/lab.js';

let lab: Lab;
beforeAll(async () => {
  lab = await startLab();
  await lab.start('maintenance');
});

const cwd = makeFolder();
const les = (...args) =>
  runLes(args, {
    cwd,
    env: {
      LES_URL: lab.url,
      LES_TOKEN: lab.token,
      LES_DATABASE_URL: lab.bus.databaseUrl,
      LES_DATA_DIR: cwd,
    },
  });

test('what les export writes, les maintain import-tpif restores', async () => {
  const files = { a: 'twice', b: 'twice', c: 'once'.repeat(500_000) };
  const id = await lab.load(files, { name: 'laptop', investigation: 'case 7' });
  const other = await lab.load({ d: 'elsewhere' }, { investigation: 'case 7' });
  expect(await les('export', 'laptop', '-o', 'laptop.tpif')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('2 distinct files'),
  });

  rmSync(await lab.depotOf(id));
  const [partial, empty] = await Promise.all([
    les('export', '--investigation', 'case 7', '-o', 'case.tpif'),
    les('export', id, '-o', 'empty.tpif'),
  ]);
  expect(partial).toMatchObject({ status: 1, stderr: expect.stringMatching(/damaged: .*\/c\n/) });
  expect(empty.status).toBe(1);
  expect(['case.tpif', 'empty.tpif'].map((name) => existsSync(join(cwd, name)))).toEqual([
    true,
    false,
  ]);

  const run = await les(
    'maintain',
    'import-tpif',
    '--investigation',
    'case 7',
    '--path',
    'laptop.tpif',
    '--wait',
  );
  expect(run).toMatchObject({ status: 0, stdout: expect.stringContaining('import-tpif: done.') });
  expect(await lab.readBack(id)).toEqual(md5sOf(files));
  expect(await lab.readBack(other)).toEqual(md5sOf({ d: 'elsewhere' }));
});

test('les maintain previews without sending, follows every step, and tells failure from wrong usage', async () => {
  const id = await lab.load({ a: 'stays' }, { name: 'phone' });
  const [preview, reclaim, failed, wrong] = await Promise.all([
    les('maintain', 'delete-media', '--media', 'phone', '--preview'),
    les('maintain', 'reclaim-space', '--wait', '--json'),
    les('maintain', 'set-primary-photo', '--media', id, '--path', 'none.jpg', '--wait'),
    les('maintain', 'delete-media'),
  ]);
  expect(preview).toMatchObject({ status: 0, stdout: expect.stringContaining('“phone”') });
  expect(await lab.readBack(id)).toEqual(md5sOf({ a: 'stays' }));
  const steps = reclaim.stdout.trim().split('\n');
  expect(steps.map((line) => JSON.parse(line).state)).toEqual(Array(4).fill('done'));
  expect(failed).toMatchObject({ status: 1, stdout: expect.stringContaining('cannot be read') });
  expect(wrong).toMatchObject({ status: 2, stderr: 'les: delete-media needs --media.\n' });
});
