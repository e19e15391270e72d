import { randomUUID } from 'node:crypto';
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { fileMessage } from '../../../../test/messages.js';
import { openTestBus } from '../../../../test/server.js';
import { changeRules, claim, expireMessages, haltMedia, resumeMedia, send } from '../index.js';
import { claimPastHalted } from '../queue/past-halted.js';

let bus;
beforeAll(async () => {
  bus = await openTestBus();
});

async function pausedQueue(settings = {}) {
  const [queue, paused, other] = [randomUUID(), randomUUID(), randomUUID()];
  const put = (...messages) =>
    bus.db.transaction((sql) =>
      send(
        bus,
        sql,
        messages.map((message) => ({ queue, message })),
      ),
    );
  await put(fileMessage({ mediaId: paused }), fileMessage({ mediaId: paused }));
  await changeRules(bus, async (sql) => {
    await sql.query('INSERT INTO les.queue_setting VALUES ($1, $2)', [queue, settings]);
    await haltMedia(sql, paused, 'paused', 'ann');
  });
  const owner = { etlId: randomUUID(), pid: 7, name: 'Hasher' };
  const take = async () =>
    (await claim(bus, bus.db, queue, owner, 10))?.rows.map((row) => row.MediaID) ?? [];
  const resume = () => bus.db.transaction((sql) => resumeMedia(bus, sql, paused, 'ann'));
  return { queue, paused, other, put, take, resume };
}

test('a paused load’s rows are not claimed and take no room, until it is resumed', async () => {
  const { paused, other, put, take, resume } = await pausedQueue({
    maxLength: 2,
    whenFull: 'refuse',
  });
  await put(fileMessage({ mediaId: other }), fileMessage({ mediaId: other }));
  await expect(put(fileMessage({ mediaId: other }))).rejects.toThrow('no room');
  expect(await take()).toEqual([other, other]);
  expect(await take()).toEqual([]);
  await resume();
  expect(await take()).toEqual([paused, paused]);
});

test('what is not work is claimed although its load is paused', async () => {
  const { paused, put, take } = await pausedQueue();
  await put({ kind: 'media-complete', mediaId: paused });
  expect(await take()).toEqual([paused]);
});

test('the time of a pause does not count toward expiry', async () => {
  const { paused, other, put, take, resume } = await pausedQueue({ expireAfterMs: 3_600_000 });
  await put(fileMessage({ mediaId: other }));
  // All that has been written so far is now two hours old. Thinning spares the id 0.
  await bus.db.query(
    `INSERT INTO les.transaction_mark OVERRIDING SYSTEM VALUE
     VALUES (0, now() - interval '2 hours', pg_current_xact_id())`,
  );
  expect(await expireMessages(bus)).toBe(1);
  await resume();
  expect(await expireMessages(bus)).toBe(0);
  expect(await take()).toEqual([paused, paused]);
});

test('after a slow claim that found nothing, the queue is read again only if other work has come', async () => {
  const { queue, put } = await pausedQueue();
  let [reads, now] = [0, performance.now()];
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
  onTestFinished(() => clock.mockRestore());
  const look = () =>
    claimPastHalted(bus, bus.db, queue, async () => {
      reads++;
      now += 100;
      return null;
    });
  await look();
  await look();
  expect(reads).toBe(1);
  await put(fileMessage());
  await look();
  expect(reads).toBe(2);
});
