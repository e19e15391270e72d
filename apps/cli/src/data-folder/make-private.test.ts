import { chmodSync, statSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { makeDepotFolder } from '#catalog';
import { cleanUp, makeFolder } from '../../../../test/stack.js';
import { writeToFile } from '../message-files/output.js';
import { makeDataPrivate } from './make-private.js';

afterAll(cleanUp);

const modeOf = (path: string) => (statSync(path).mode & 0o7777).toString(8);
const onUnix = test.skipIf(process.platform === 'win32');

onUnix.each([
  ['755', '700', '600'],
  ['2755', '2700', '600'],
  ['2775', '2770', '640'],
])('a depot folder of mode %s gets %s, and its depots %s', async (before, folder, depot) => {
  const data = makeFolder({ 'depots/old.depot': 'x', 'notes.txt': 'theirs' });
  chmodSync(`${data}/depots`, before);
  for (const name of ['depots/old.depot', 'notes.txt']) chmodSync(`${data}/${name}`, 0o644);
  await makeDataPrivate(data, { warn: () => expect.unreachable() });
  const modes = ['depots', 'depots/old.depot', 'notes.txt'].map((name) =>
    modeOf(`${data}/${name}`),
  );
  expect(modes).toEqual([folder, depot, '644']);
  expect((await makeDepotFolder(`${data}/depots`)).toString(8)).toBe(depot);
});

onUnix('an export is private, even in the place of a file that was not', async () => {
  const path = `${makeFolder({ 'out.tpif': 'old' })}/out.tpif`;
  chmodSync(path, 0o644);
  await writeToFile(path, ReadableStream.from(['new']));
  expect(modeOf(path)).toBe('600');
});
