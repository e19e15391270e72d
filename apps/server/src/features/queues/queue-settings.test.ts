import { beforeAll, describe, expect, test } from 'vitest';
import { QueueFullError } from '#bus';
import { fileMessage } from '../../../../../test/messages.js';
import { depthOf, newQueue, pathOf, sendFiles, serve } from '../../../../../test/queues.js';
import { eventually, startTestServer, type TestServer } from '../../../../../test/server.js';

let les: TestServer;
beforeAll(async () => {
  les = await startTestServer();
});

const set = (pattern: string, settings: object, method = 'PUT') =>
  les.api(`/queue-settings/${encodeURIComponent(pattern)}`, settings, method);

const passOn =
  (queue: string, copies = 1) =>
  (job) => {
    for (let n = 0; n < copies; n++) job.send(fileMessage({ mediaId: job.message.mediaId }), queue);
  };

describe.concurrent('queue settings', () => {
  test('a wildcard and a name combine, show on the queue, and can be removed', async () => {
    const { queue, at } = await sendFiles(les.bus, 1, { queue: 'marks-one' });
    await set('marks-*', { highWater: 50, tries: 5 });
    await set(queue, { lowWater: 10 });
    await set(queue, { tries: 7 }, 'PATCH');
    expect(await les.api(`${at}/settings`)).toMatchObject({
      settings: { highWater: 50, lowWater: 10, tries: 7, maxLength: null },
      rules: [{ pattern: queue }, { pattern: 'marks-*' }],
    });
    const shown = async () => (await les.api('/queues')).items.filter(({ name }) => name === queue);
    await eventually(shown, [{ highWater: 50, lowWater: 10 }]);
    await les.api(`/queue-settings/${queue}`, undefined, 'DELETE');
    expect(await shown()).toMatchObject([{ lowWater: 25 }]);
  });

  test.each([
    ['wrong', { maxLength: 0 }, /400.*maxLength/],
    ['wrong', { maxLenght: 5 }, /400.*maxLenght/],
    ['wrong', { highWater: 5, lowWater: 6 }, /400.*lowWater/],
    ['les', { maxLength: 5 }, /400.*only water marks/],
  ])('%s cannot be given %j', async (pattern, settings, fault) => {
    await expect(set(pattern, settings)).rejects.toThrow(fault);
    expect((await les.api(`/queues/${pattern}/settings`)).rules).toEqual([]);
  });

  test.each([1, 5])('a message is tried %i times when its queue says so', async (tries) => {
    const queue = newQueue();
    await set(queue, { tries, retryAfterMs: 1 });
    const { media } = await sendFiles(les.bus, 1, { queue });
    const seen = await serve(les.bus, queue, () => Promise.reject(new Error('No')));
    await les.shows(media, { state: 'complete-with-errors', deadLetters: 1 });
    expect(seen).toHaveLength(tries);
  });

  test('a process holds no more than the prefetch', async () => {
    const queue = newQueue();
    await set(queue, { prefetch: 2 });
    const { media } = await sendFiles(les.bus, 12, { queue });
    const held: number[] = [];
    await serve(les.bus, queue, async () => {
      held.push(
        (
          await les.bus.db.query(
            `SELECT FROM ${les.bus.table(queue)} WHERE NOT "QueueItemAvailable"`,
          )
        ).rowCount,
      );
    });
    await les.shows(media, { state: 'complete' });
    expect(Math.max(...held)).toBeLessThanOrEqual(2);
  });

  test('an expired message is a dead letter, whatever its id, and a retry starts its time afresh', async () => {
    const [queue, patient] = [newQueue(), newQueue()];
    await Promise.all([
      set(queue, { expireAfterMs: 100 }),
      set(patient, { expireAfterMs: 3_600_000 }),
    ]);
    await les.api(pathOf(queue), undefined, 'PUT');
    const { media, mediaId } = await sendFiles(les.bus, 3, { queue: patient });
    await les.bus.db.query(
      `UPDATE ${les.bus.table(patient)} SET "QueueItemID" = gen_random_uuid()`,
    );
    const young = await sendFiles(les.bus, 1, { queue: patient });
    await les.api(`${pathOf(patient)}/move`, { mediaId, to: queue });
    await les.shows(media, { state: 'complete-with-errors', deadLetters: 3 });
    expect((await les.api(`/dead-letters?queue=${queue}`)).items[0].reason).toMatch(/expired/);
    expect((await les.api(`${young.at}/messages`)).items).toMatchObject([{ id: young.ids[0] }]);

    await set(queue, { expireAfterMs: 3_600_000 });
    await les.api('/dead-letters/retry', { queue });
    await serve(les.bus, queue);
    await les.shows(media, { state: 'complete', received: '3' });
  });

  test('senders that race for the last places never overfill a queue that refuses', async () => {
    const queue = newQueue();
    await set(queue, { maxLength: 3, whenFull: 'refuse' });
    const { mediaId, media } = await sendFiles(les.bus, 1, { queue });
    const results = await Promise.allSettled(
      Array.from({ length: 6 }, () => sendFiles(les.bus, 1, { queue, mediaId })),
    );
    const refusals = results.flatMap((result) =>
      result.status === 'rejected' ? result.reason : [],
    );
    expect(refusals).toEqual(Array(4).fill(expect.any(QueueFullError)));
    await serve(les.bus, queue);
    await les.shows(media, { state: 'complete', sent: '3' });
  });

  test('what a full queue refuses from an ETL is a dead letter, which a retry delivers', async () => {
    const full = newQueue();
    await set(full, { maxLength: 2, whenFull: 'refuse' });
    const { queue, media } = await sendFiles(les.bus, 1);
    await serve(les.bus, queue, passOn(full, 5));
    await les.shows(media, { deadLetters: 3 });
    const seen = await serve(les.bus, full);
    await les.shows(media, { state: 'complete-with-errors', sent: '6', received: '3' });
    await les.api('/dead-letters/retry', { queue: full });
    await les.shows(media, { state: 'complete', received: '6' });
    expect(seen).toHaveLength(5);
  });

  test('an ETL waits for room, says so, and goes on when there is some', async () => {
    const full = newQueue();
    await set(full, { maxLength: 3 });
    const { queue, media } = await sendFiles(les.bus, 10, { queue: newQueue('a-feeder') });
    await serve(les.bus, queue, passOn(full));
    await les.shows(media, {
      diagnosis: { text: expect.stringContaining(`waiting for room in the queue “${full}”`) },
    });
    expect(await depthOf(les.bus, full)).toBe(3);
    await serve(les.bus, full);
    await les.shows(media, { state: 'complete', received: '20' });
  });

  test('a long job waits for room at each checkpoint', async () => {
    const full = newQueue();
    await set(full, { maxLength: 2 });
    const { queue, media } = await sendFiles(les.bus, 1, { queue: newQueue('a-walker') });
    await serve(les.bus, queue, async (job) => {
      for (let n = 0; n < 5; n++) {
        passOn(full)(job);
        await job.checkpoint(n);
      }
    });
    await les.shows(media, { diagnosis: { code: 'etl-trouble' } });
    expect(await depthOf(les.bus, full)).toBe(2);
    await serve(les.bus, full);
    await les.shows(media, { state: 'complete', received: '6' });
  });

  test.each([1, 2, 3])('a cycle of %i full queues does not deadlock', async (size) => {
    const prefix = newQueue('cycle');
    const ring = Array.from({ length: size }, (_, n) => `${prefix}-${n}`);
    await set(`${prefix}-?`, { maxLength: 1 });
    const { media } = await sendFiles(les.bus, [{ length: 4n }], { queue: ring[0] });
    for (const [n, queue] of ring.entries()) {
      await serve(les.bus, queue, ({ message: { mediaId, length }, send }) => {
        for (let copy = 0; copy < 2 && length > 0n; copy++)
          send(fileMessage({ mediaId, length: length - 1n }), ring[(n + 1) % size]);
      });
    }
    await les.shows(media, { state: 'complete', sent: '31', received: '31' });
  });
});
