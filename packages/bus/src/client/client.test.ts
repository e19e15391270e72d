import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { fileMessage } from '../../../../test/messages.js';
import { depthOf, newQueue, sendFiles } from '../../../../test/queues.js';
import { eventually, startTestServer, type TestServer } from '../../../../test/server.js';
import * as library from '../public.js';

const { ClaimLostError, connect, NoReplyError, QueueFullError } = library;

let les: TestServer;
let bus: library.BusConnection;
const another = (name?: string) => connect({ databaseUrl: les.bus.databaseUrl, name });
beforeAll(async () => {
  les = await startTestServer({ etlTimeoutsMs: { sleepy: 300 } });
  bus = await another();
});
afterAll(() => bus.close());

const limit = (queue: string, settings: object) =>
  les.api(`/queue-settings/${queue}`, settings, 'PUT');
const listed = async (name: string) =>
  (await les.api('/queues')).items.filter((queue) => queue.name === name);

test('the library exports only what it means to keep', () => {
  expect(Object.keys(library).sort()).toEqual([
    'ClaimLostError',
    'NoReplyError',
    'QueueError',
    'QueueFullError',
    'connect',
  ]);
});

describe.concurrent('receive', () => {
  test('waiting consumers are counted, each gets a message of its own, and the books balance', async () => {
    const queue = newQueue();
    const waiting = Promise.all([bus.receive(queue), bus.receive(queue)]);
    await eventually(() => listed(queue), [{ consumers: 2, idleConsumers: 2 }]);
    const first = fileMessage();
    const copies = await bus.send([first, fileMessage({ mediaId: first.mediaId })], { queue });
    const deliveries = await waiting;
    expect(deliveries.map((delivery) => delivery!.id).sort()).toEqual(copies.map(({ id }) => id));
    await eventually(() => listed(queue), [{ inFlight: 2, idleConsumers: 0 }]);
    for (const delivery of deliveries) await delivery!.acknowledge();
    await les.shows(`/media/${first.mediaId}`, { state: 'complete', sent: '2', received: '2' });
    await expect(deliveries[0]!.acknowledge()).rejects.toThrow('already');
  });

  test('it gives null at the timeout, and throws the reason of an abort', async () => {
    const queue = newQueue();
    expect(await bus.receive(queue, { timeoutMs: 0 })).toBeNull();
    expect(await bus.receive(queue, { timeoutMs: 50 })).toBeNull();
    await expect(bus.receive(queue, { signal: AbortSignal.timeout(50) })).rejects.toMatchObject({
      name: 'TimeoutError',
    });
    await expect(bus.receive(queue, { timeoutMs: NaN })).rejects.toThrow('timeoutMs');
    await expect(bus.receive('les')).rejects.toThrow('status queue');
  });

  test('a release counts no try, and the last failure makes a dead letter', async () => {
    const { queue, media } = await sendFiles(les.bus, 1);
    await (await bus.receive(queue))!.release();
    for (const attempt of [1, 2, 3]) {
      const delivery = (await bus.receive(queue))!;
      expect(delivery.attempt).toBe(attempt);
      await delivery.fail('The decoder is missing');
    }
    await les.shows(media, { state: 'complete-with-errors', deadLetters: 1 });
  });

  test('a row that cannot be read is set aside, and the next is delivered', async () => {
    const { queue, ids, media } = await sendFiles(les.bus, 2);
    await les.bus.db.query(
      `UPDATE ${les.bus.table(queue)} SET "File Contents" = '!' WHERE "QueueItemID" = $1`,
      [ids[0]],
    );
    expect(await bus.receive(queue)).toMatchObject({ id: ids[1] });
    await les.shows(media, { deadLetters: 1 });
  });

  test('a message held in silence goes to another, and the late acknowledgement is refused', async () => {
    const { queue, media } = await sendFiles(les.bus, 1);
    const sleepy = await another('Sleepy');
    const forgotten = (await sleepy.receive(queue))!;
    const again = (await bus.receive(queue))!;
    await expect(forgotten.keepAlive()).rejects.toThrow(ClaimLostError);
    await expect(forgotten.acknowledge()).rejects.toThrow(ClaimLostError);
    await Promise.all([again.keepAlive().then(again.acknowledge), sleepy.close()]);
    await les.shows(media, { state: 'complete', received: '1' });
  });

  test('closing ends a wait, and puts back what was held', async () => {
    const { queue } = await sendFiles(les.bus, 1);
    const leaving = await another();
    await leaving.receive(queue);
    const waiting = leaving.receive(queue);
    await leaving.close();
    expect(await waiting).toBeNull();
    expect(await bus.receive(queue, { timeoutMs: 0 })).toMatchObject({ attempt: 1 });
    await expect(leaving.send(fileMessage(), { queue })).rejects.toThrow('closed');
  });
});

describe.concurrent('send', () => {
  test('it waits for room, and sends nothing if it gives up', async () => {
    const queue = newQueue();
    await limit(queue, { maxLength: 1 });
    await bus.send(fileMessage(), { queue });
    const waiting = bus.send(fileMessage({ length: 2n }), { queue });
    await expect(bus.send(fileMessage(), { queue, timeoutMs: 100 })).rejects.toThrow(
      QueueFullError,
    );
    await expect(
      bus.send(fileMessage(), { queue, signal: AbortSignal.timeout(100) }),
    ).rejects.toMatchObject({ name: 'TimeoutError' });
    expect(await depthOf(les.bus, queue)).toBe(1);
    await (await bus.receive(queue))!.acknowledge();
    await waiting;
    expect(await bus.receive(queue)).toMatchObject({ message: { length: 2n } });
  });

  test('more than could ever fit goes into an empty queue that waits, and not into one that refuses', async () => {
    const [patient, strict] = [newQueue(), newQueue()];
    await Promise.all([
      limit(patient, { maxLength: 1 }),
      limit(strict, { maxLength: 1, whenFull: 'refuse' }),
    ]);
    const two = [fileMessage(), fileMessage()];
    expect(await bus.send(two, { queue: patient })).toHaveLength(2);
    await expect(bus.send(two, { queue: strict })).rejects.toMatchObject({
      queue: strict,
      maxLength: 1,
    });
  });

  test('nothing is sent if one message has no route', async () => {
    const queue = newQueue();
    await les.api(`/routes/0/77/${queue}`, {}, 'PUT');
    await expect(bus.send([fileMessage({ fileType: 77 }), fileMessage()])).rejects.toThrow(
      'No route',
    );
    expect(await bus.send(fileMessage({ fileType: 77 }))).toMatchObject([{ queue }]);
    expect(await depthOf(les.bus, queue)).toBe(1);
  });
});

describe.concurrent('request', () => {
  test('each request gets its own reply, in whatever order they are answered', async () => {
    const queue = newQueue();
    const asked = [1n, 2n].map((length) => fileMessage({ length }));
    const replies = Promise.all(
      asked.map((message) => bus.request(message, { queue, timeoutMs: 60_000 })),
    );
    for (const delivery of [await bus.receive(queue), await bus.receive(queue)].reverse()) {
      await delivery!.reply(fileMessage({ offset: Reflect.get(delivery!.message, 'length') }));
    }
    expect(await replies).toMatchObject([{ offset: 1n }, { offset: 2n }]);
    await les.shows(`/media/${asked[0]!.mediaId}`, { state: 'complete', sent: '1' });
  });

  test('one that times out stays in its queue, and its late reply is dropped', async () => {
    const queue = newQueue();
    await expect(bus.request(fileMessage(), { queue, timeoutMs: 50 })).rejects.toThrow(
      NoReplyError,
    );
    const late = (await bus.receive(queue))!;
    await late.reply(fileMessage());
    expect(
      (await les.bus.db.query('SELECT FROM les.reply WHERE request_id = $1', [late.id])).rowCount,
    ).toBe(0);
  });
});
