import { randomUUID } from 'node:crypto';
import { beforeAll, describe, expect, test } from 'vitest';
import { everyItem } from '#base';
import {
  acknowledge,
  browse,
  claim,
  ClaimLostError,
  purgeMessages,
  registerEtl,
  reprioritizeMessages,
} from '#bus';
import { routes } from '#contract';
import { depthOf, newQueue, pathOf, sendFiles, serve } from '../../../../../test/queues.js';
import { eventually, startTestServer, type TestServer } from '../../../../../test/server.js';

let les: TestServer;
beforeAll(async () => {
  les = await startTestServer({ etlTimeoutMs: 3000 });
});

const owner = () => ({ etlId: randomUUID(), pid: 7, name: 'Holder' });
const listed = async (name: string) =>
  (await les.api('/queues?limit=1000')).items.filter((queue) => queue.name === name);
const omissions = async (media: string) => (await les.api(`${media}/report`)).omissions;

async function everyId(at: string, query: string) {
  const ids: string[] = [];
  const page = ({ cursor = '' }) =>
    les.api(`${at}/messages?${query}${cursor && `&cursor=${cursor}`}`);
  for await (const { id } of everyItem<{ id: string }>(page)) ids.push(id);
  return ids;
}

describe.concurrent('browsing', () => {
  test('pages come in the order of delivery, filtered, and take nothing', async () => {
    const files = [5, 9, 5, 1, 9, 5, 5].map((priority, n) => ({ priority, length: BigInt(n) }));
    const { queue, at, ids, mediaId } = await sendFiles(les.bus, files);
    const other = await sendFiles(les.bus, [{ priority: 0 }], { queue });
    const inOrder = [1, 4, 0, 2, 5, 6, 3].map((n) => ids[n]);
    expect(await everyId(at, 'limit=2')).toEqual([...inOrder, ...other.ids]);
    expect(await everyId(at, `limit=3&mediaId=${mediaId}`)).toEqual(inOrder);
    expect(await everyId(at, 'limit=1&selector=length>=4')).toEqual([ids[4], ids[5], ids[6]]);
    expect(await les.api(`${at}/count?selector=priority=5`)).toEqual({ count: 4, next: null });
    expect(await les.api(`${at}/count`)).toEqual({ count: 8, next: null });
  });

  test('a search that runs out of time goes on from where it stopped, and misses nothing', async () => {
    const { queue, ids } = await sendFiles(les.bus, [{}, { length: 1n }, {}, { length: 1n }]);
    const request = { waiting: true, limit: 9, selector: 'length = 1', forMs: 0 };
    const pages = [await browse(les.bus, queue, request)];
    for (let after; (after = pages.at(-1)!.next);)
      pages.push(await browse(les.bus, queue, { ...request, after }));
    expect(pages.map(({ found }) => found.map(({ row }) => row.QueueItemID))).toEqual([
      [],
      [ids[1]],
      [],
      [ids[3]],
    ]);
  });

  test('a 3 MB path and full contents are cut in the list, searched whole, and fetched whole', async () => {
    const depotFilename = `${'long/'.repeat(600_000)}end.txt`;
    const contents = new Uint8Array(48_000).fill(7);
    const { at, ids } = await sendFiles(les.bus, [
      { depotFilename, contents, length: 48_000n },
      { contents: Uint8Array.of(1), length: 1n },
    ]);
    const page = routes.listMessages.response.parse(await les.api(`${at}/messages`));
    expect(JSON.stringify(page).length).toBeLessThan(4000);
    expect(page.items).toMatchObject([
      { kind: 'file', cut: true, inlineBytes: 48_000, subject: expect.stringMatching(/^long.*…$/) },
      { cut: false, inlineBytes: 1 },
    ]);
    expect(
      await everyId(at, `selector=${encodeURIComponent("depot_filename LIKE '%end.txt'")}`),
    ).toEqual([ids[0]]);
    const { message } = await les.api(`${at}/messages/${ids[0]}`);
    expect(message.depotFilename === depotFilename).toBe(true);
    expect(Buffer.from(message.contents, 'base64').equals(contents)).toBe(true);
  });

  test('a row that cannot be read is listed with the reason, beside its neighbours', async () => {
    const { queue, at, ids } = await sendFiles(les.bus, 2);
    await les.bus.db.query(
      `UPDATE ${les.bus.table(queue)} SET "Types" = array_fill(1, '{17}') WHERE "QueueItemID" = $1`,
      [ids[0]],
    );
    expect((await les.api(`${at}/messages`)).items).toMatchObject([
      { kind: 'unknown', message: null, fault: expect.stringMatching(/17/) },
      { kind: 'file', fault: null },
    ]);
  });
});

describe.concurrent('acting on a queue', () => {
  test('a paused queue is named in the diagnosis, and the load completes once it is resumed', async () => {
    const queue = newQueue();
    const seen = await serve(les.bus, queue);
    await les.api(`${pathOf(queue)}/pause`, {});
    const { media, at } = await sendFiles(les.bus, 3, { queue });
    await les.shows(media, { state: 'stalled', diagnosis: { code: 'queue-paused', queue } });
    expect([seen, await listed(queue)]).toMatchObject([
      [],
      [{ paused: true, consumers: 1, idleConsumers: 1 }],
    ]);
    await les.api(`${at}/resume`, {});
    await les.shows(media, { state: 'complete', received: '3' });
  });

  test('purged work is named in the report, and only its own load ends with errors', async () => {
    const hit = await sendFiles(les.bus, [{ depotFilename: '/case/big.bin', length: 9n }, {}]);
    const spared = await sendFiles(les.bus, [{ length: 9n }], { queue: hit.queue });
    const choice = { mediaId: hit.mediaId, selector: 'length > 5' };
    expect(await les.api(`${hit.at}/purge`, choice)).toEqual({ count: 1, next: null });
    await serve(les.bus, hit.queue);
    await les.shows(hit.media, {
      state: 'complete-with-errors',
      sent: '2',
      received: '1',
      lost: 1,
    });
    await les.shows(spared.media, { state: 'complete' });
    expect(await omissions(hit.media)).toMatchObject([
      { kind: 'lost', path: '/case/big.bin', queue: hit.queue },
    ]);
  });

  test('a large purge books every message, and tells the timeline once', async () => {
    const { at, media } = await sendFiles(les.bus, 2100);
    expect(await les.api(`${at}/purge`, { all: true })).toEqual({ count: 2100, next: null });
    await les.shows(media, { state: 'complete-with-errors', lost: 2100 });
    const counts = (await omissions(media)).map(({ count }) => Number(count));
    expect([counts.length, counts.reduce((a, b) => a + b)]).toEqual([1002, 2100]);
    const { items } = await les.api(`${media}/timeline`);
    expect(items.filter(({ kind }) => kind === 'lost')).toMatchObject([
      { text: expect.stringContaining('purged 2,100 messages') },
    ]);
  });

  test('an action that is cut short goes on from its cursor, and leaves what came later', async () => {
    const { queue, at } = await sendFiles(les.bus, 3);
    const { count, remainder } = await purgeMessages(les.bus, queue, { by: 'me', forMs: 0 });
    const later = await sendFiles(les.bus, 1, { queue });
    const rest = await purgeMessages(les.bus, queue, { by: 'me', remainder: remainder! });
    expect([count, rest]).toEqual([1, { count: 2, remainder: null }]);
    expect(await everyId(at, '')).toEqual(later.ids);
  });

  test('a purge that races with consumers accounts for each message exactly once', async () => {
    const { queue, at, media } = await sendFiles(les.bus, 600);
    const seen = await serve(les.bus, queue, () => new Promise(setImmediate));
    await eventually(() => [seen.length > 0], [true]);
    const { count } = await les.api(`${at}/purge`, { all: true });
    await les.shows(media, {
      finishedAt: expect.any(String),
      lost: count,
      received: String(600 - count),
    });
  });

  test('held messages are neither purged, moved nor reprioritized', async () => {
    const { queue, at } = await sendFiles(les.bus, 1);
    const { queue: to } = await sendFiles(les.bus, 1);
    await les.bus.db.query(`UPDATE ${les.bus.table(queue)} SET "QueueItemAvailable" = false`);
    const counts = [
      await les.api(`${at}/purge`, { all: true }),
      await les.api(`${at}/move`, { all: true, to }),
      await reprioritizeMessages(les.bus, queue, 1, { by: 'me' }),
    ].map(({ count }) => count);
    expect(counts).toEqual([0, 0, 0]);
  });

  test('a message whose priority is raised is taken first', async () => {
    const { queue, at, ids } = await sendFiles(les.bus, [{}, {}, { length: 3n }]);
    await les.api(`${at}/priority`, { ids: [ids[2]], priority: 2000 });
    const seen = await serve(les.bus, queue);
    await eventually(() => seen, [{ length: 3n }, {}, {}]);
  });

  test('work that is parked and moved back counts nothing, and the load is complete', async () => {
    const { queue, at, media } = await sendFiles(les.bus, 3);
    const parking = newQueue();
    await registerEtl(les.bus, { name: queue, queue, stage: 2 });
    await les.api(pathOf(parking), undefined, 'PUT');
    expect(await les.api(`${at}/move`, { all: true, to: parking })).toMatchObject({ count: 3 });
    await serve(les.bus, queue);
    await les.shows(media, { state: 'stalled', diagnosis: { queue: parking } });
    await les.api(`${pathOf(parking)}/move`, { all: true, to: queue });
    await les.shows(media, { state: 'complete', sent: '3', received: '3' });
    expect(await omissions(media)).toEqual([]);
  });

  test('work that is moved past an ETL that the load needs rules out a plain complete', async () => {
    const { queue, at, media, ids } = await sendFiles(les.bus, 3);
    const [parking, elsewhere] = [newQueue(), newQueue()];
    await registerEtl(les.bus, { name: queue, queue, stage: 2 });
    await Promise.all([les.api(pathOf(parking), undefined, 'PUT'), serve(les.bus, elsewhere)]);
    await les.api(`${at}/move`, { ids: ids.slice(1), to: parking });
    await les.api(`${pathOf(parking)}/move`, { all: true, to: elsewhere });
    await serve(les.bus, queue);
    await les.shows(media, { state: 'complete-with-errors', received: '3' });
    expect(await omissions(media)).toMatchObject([{ kind: 'problem', queue, count: 2 }]);
  });

  test('a moved message whose id is taken gets another', async () => {
    const [from, to] = [await sendFiles(les.bus, 1), await sendFiles(les.bus, 1)];
    await les.bus.db.query(`UPDATE ${les.bus.table(to.queue)} SET "QueueItemID" = $1`, from.ids);
    await les.api(`${from.at}/move`, { all: true, to: to.queue });
    expect(await depthOf(les.bus, to.queue)).toBe(2);
  });

  test('releasing the rows of a dead stranger heals its load', async () => {
    const { queue, at, media, mediaId } = await sendFiles(les.bus, 2);
    await les.bus.db.query(`UPDATE ${les.bus.table(queue)} SET "QueueItemAvailable" = false`);
    await les.sender({ mediaId }).say(queue);
    await les.shows(media, { diagnosis: { code: 'etl-timed-out', queue } });
    expect((await les.api(`${at}/messages?state=held`)).items).toMatchObject([
      { heldBy: null },
      { heldBy: null },
    ]);
    expect(await les.api(`${at}/release`, { all: true })).toMatchObject({ count: 2 });
    await serve(les.bus, queue);
    await les.shows(media, { state: 'complete', received: '2' });
  });

  test('a queue with an awkward name appears, works and goes, with no restart', async () => {
    const queue = 'Bob\'s "Big" Queue';
    const [at, table] = [pathOf(queue), les.bus.table(queue)];
    await les.bus.db.query(`CREATE TABLE ${table} (LIKE "queue template" INCLUDING ALL)`);
    const { media, ids } = await sendFiles(les.bus, 4, { queue });
    await eventually(() => listed(queue), [{ waiting: 4, highWater: 100_000, lowWater: 50_000 }]);
    const other = newQueue("$& 50%/é?'");
    await les.api(pathOf(other), undefined, 'PUT');
    await les.api(`${at}/pause`, {});
    await les.api(`${at}/priority`, { ids: [ids[3]], priority: 2000 });
    await les.api(`${at}/move`, { ids: [ids[0]], to: other });
    await les.api(`${pathOf(other)}/move`, { all: true, to: queue });
    await les.api(`${at}/purge`, { ids: [ids[1]] });
    await les.api(`${at}/resume`, {});
    expect(await everyId(at, '')).toEqual([ids[3], ids[0], ids[2]]);

    await les.bus.db.query(`DROP TABLE ${table}`);
    await eventually(() => listed(queue), []);
    await expect(les.api(`${at}/messages`)).rejects.toThrow(/404.*no queue/);
    await les.shows(media, { state: 'stalled', diagnosis: { code: 'unaccounted' } });
  });

  test('only an empty queue that nothing needs can be deleted', async () => {
    const { queue, at } = await sendFiles(les.bus, 1);
    await expect(les.api(at, undefined, 'DELETE')).rejects.toThrow(/409.*holds messages/);
    await les.api(`${at}/purge`, { all: true });
    await registerEtl(les.bus, { name: queue, queue, stage: 2 });
    await expect(les.api(at, undefined, 'DELETE')).rejects.toThrow(/409.*needed by the ETL/);
    await les.api(`/registry/${queue}`, undefined, 'DELETE');
    await les.api(at, undefined, 'DELETE');
    await expect(les.api(`${at}/count`)).rejects.toThrow('404');
  });

  test('a wrong request names its fault and changes nothing', async () => {
    const { queue, at } = await sendFiles(les.bus, 1);
    const all = true;
    const wrong: [string, object | undefined, RegExp][] = [
      [`${at}/purge`, {}, /400.*Name the messages/],
      [`${at}/purge`, { all, media: 'x' }, /400.*media/],
      [`${at}/purge`, { all, selector: ' ' }, /400.*selector/],
      [`${at}/purge`, { selector: 'true; --' }, /400.*character 5/],
      [`${at}/purge`, { all, cursor: 'x' }, /400.*cursor/],
      [`${at}/move`, { all, to: queue }, /400.*already/],
      [`${at}/move`, { all, to: 'typo' }, /404.*typo/],
      [`${at}/move`, { all, to: 'maintenance' }, /400.*carries no work/],
      [`${at}/move`, { all, to: 'les' }, /409.*status queue/],
      [`${at}/priority`, { all, priority: 2 ** 31 }, /400.*priority/],
      ['/queues/les/purge', { all }, /409.*status queue/],
      ['/queues/les/pause', {}, /409.*status queue/],
      ['/queues/maintenance/purge', { all }, /409.*cancel/],
      ['/queues/ETLRoute/purge', { all }, /404/],
      [`${at}/messages/${randomUUID()}`, undefined, /404.*no message/],
    ];
    for (const [path, body, fault] of wrong)
      await expect(les.api(path, body), path).rejects.toThrow(fault);
    expect(await depthOf(les.bus, queue)).toBe(1);
  });
});

test('a recorded claim is released only on demand, and its acknowledgement is then refused', async () => {
  // Under the usual timeout, Les will not take the claim back first.
  await les.stop();
  les = await startTestServer({ bus: les.bus });
  const { bus } = les;
  const { queue, at, ids } = await sendFiles(bus, 2);
  const held = (await claim(bus, bus.db, queue, owner(), 2))!;
  expect((await les.api(`${at}/messages?state=held`)).items[0].heldBy).toEqual({
    name: 'Holder',
    pid: 7,
  });
  expect(await les.api(`${at}/release`, { all: true })).toMatchObject({ count: 0 });
  expect(await les.api(`${at}/release`, { ids: [ids[0]], claimed: true })).toMatchObject({
    count: 2,
  });
  await expect(bus.db.transaction((sql) => acknowledge(bus, sql, held))).rejects.toThrow(
    ClaimLostError,
  );
  expect(await everyId(at, '')).toEqual(ids);
});
