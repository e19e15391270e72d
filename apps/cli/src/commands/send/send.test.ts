import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { openBus, takeNotices } from '#bus';
import { createDatabase } from '../../../../../test/database.js';
import { folder, FRAMES, les } from '../../message-files/testing/run.js';

const MEDIA = '20212223-2425-4627-a829-2a2b2c2d2e2f';
const line = (fields) =>
  `${JSON.stringify({ kind: 'load', mediaId: MEDIA, path: 'p', ...fields })}\n`;

let bus;
let databaseUrl;
beforeEach(async () => {
  databaseUrl = await createDatabase();
  bus = openBus({ databaseUrl });
  await bus.prepare();
});
afterEach(() => bus.close());

const send = (args, input) => les(['send', '--database-url', databaseUrl, ...args], input);
const rowsOf = async (queue) =>
  (await bus.db.query(`SELECT * FROM ${bus.table(queue)} ORDER BY "QueueItemID"`)).rows;
async function booked() {
  const notices = await takeNotices(bus.db, 100);
  return notices.reduce((sum, notice) => sum + (notice.mediaId === MEDIA ? notice.sent : 0), 0);
}

test('each message goes where it belongs, and only work counts as Sent', async () => {
  await bus.db.query(`INSERT INTO "ETLRoute" VALUES (7, 12, 'exif'), (7, -25536, 'index')`);
  const { stdout } = await send([FRAMES, '--json']);
  expect(JSON.parse(stdout)).toEqual({
    messages: 5,
    skipped: 1,
    queues: [
      { name: 'index', messages: 1, created: true },
      { name: 'exif', messages: 1, created: true },
      { name: 'les', messages: 3, created: false },
      { name: 'maintenance', messages: 1, created: false },
    ],
  });
  expect((await rowsOf('les'))[0]).toMatchObject({ Length: '9007199254740993', Signature: 4242 });
  expect(await booked()).toBe(2);
});

test('piped messages reach the named queue in order, across batches', async () => {
  const queue = `Bob's "Big" Queue`;
  const paths = Array.from({ length: 2500 }, (_, i) => `path ${i}`);
  const input = paths.map((path) => line({ path, queue: 'overridden' })).join('');
  const { stdout } = await send(['-', '--queue', queue], input);
  expect(stdout).toBe(`Sent 2500 messages.\n  2500 to ${queue} (a new queue)\n`);
  expect((await rowsOf(queue)).map((row) => row.DepotFilename)).toEqual(paths);
  expect(await booked()).toBe(2500);
});

test.each([
  ['cannot be read', '{"kind":', 'this is not JSON'],
  ['cannot be a row', line({ priority: 2 ** 31 }), 'priority 2147483648 is above'],
  ['has no route', line({}), 'no route takes this load message'],
  ['must not be routed', line({ dontRoute: true }), 'no route takes this load message'],
])('nothing is sent when the last message %s', async (_, last, reason) => {
  writeFileSync(join(folder, 'bad.jsonl'), line({ queue: 'maintenance' }).repeat(1500) + last);
  const { status, stderr } = await send(['bad.jsonl']);
  expect(status).toBe(1);
  expect(stderr).toContain(`bad.jsonl: line 1501: ${reason}`);
  expect(await rowsOf('maintenance')).toEqual([]);
  expect(await booked()).toBe(0);
});
