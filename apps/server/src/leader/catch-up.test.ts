import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { insertRows, newQueueRow } from '#bus';
import { NIL_GUID, statusMessage } from '#codec';
import { openTestBus, startTestServer } from '../../../../test/server.js';
import { statusSender } from '../../../../test/status-sender.js';
import { findBacklog, foldBacklog } from './status-backlog.js';

const guid = (name) =>
  createHash('md5')
    .update(name)
    .digest('hex')
    .replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
const MEDIA = ['a', 'b', 'c'].map(guid);
const ROWS = 12_000;

const said = fc.record({
  pid: fc.integer({ min: 1, max: 5 }),
  signal: fc.constantFrom('progress', 'progress', 'progress', 'new', 'ping', 'idle'),
  mediaId: fc.constantFrom(...MEDIA),
  sent: fc.bigInt(0n, 10n ** 6n),
  received: fc.bigInt(0n, 10n ** 5n),
});

/** Reports in random order, with `bare` counts that name no media if asked for. */
function traffic(bare: boolean) {
  return fc.sample(said, { seed: 7, numRuns: ROWS }).map(({ signal, pid, ...counted }, index) => {
    const own = { signal, pid, etlId: guid(`${pid}`), name: `Worker ${pid}`, stage: pid };
    if (signal === 'new') return statusMessage({ ...own, mediaId: counted.mediaId });
    if (signal !== 'progress') return statusMessage(own);
    if (index % 1000 === 999) counted.sent += 2n ** 63n;
    return statusMessage({
      ...own,
      ...counted,
      ...(bare && index % 300 === 7 && { mediaId: NIL_GUID }),
    });
  });
}

/** What reading one message at a time, in the order written, comes to. */
function expected(messages, counts) {
  const processes = new Map();
  const tallies = new Map();
  for (const { pid, mediaId, signal, sent, received } of messages) {
    const current = mediaId === NIL_GUID ? processes.get(pid)?.mediaId : mediaId;
    processes.set(pid, { pid, mediaId: current, state: signal === 'idle' ? 'idle' : 'busy' });
    const before = tallies.get(`${current} ${pid}`) ?? [0n, 0n];
    const next = (count, index) =>
      counts === 'delta' ? before[index] + count : count > before[index] ? count : before[index];
    tallies.set(`${current} ${pid}`, [sent, received].map(next));
  }
  const sum = (id, index) =>
    `${[...tallies].reduce((total, [key, tally]) => total + (key.startsWith(id) ? tally[index] : 0n), 0n)}`;
  return {
    media: MEDIA.map((id) => ({ id, sent: sum(id, 0), received: sum(id, 1) })),
    processes: [...processes.values()].sort((a, b) => a.pid - b.pid),
  };
}

describe.concurrent('a backlog', () => {
  test.for([
    { counts: 'total', bare: false },
    { counts: 'delta', bare: false },
    { counts: 'total', bare: true },
  ])(
    'ends as if read row by row, with $counts counts and bare ones $bare',
    async ({ counts, bare }) => {
      const bus = await openTestBus();
      const messages = traffic(bare);
      await insertRows(
        bus,
        bus.db,
        'les',
        messages.map((message) => newQueueRow(bus.codec.encodeRow(message))),
      );
      await statusSender(bus).say('Hasher', { pid: 6, received: '12x' });
      await insertRows(bus, bus.db, 'les', [
        newQueueRow(bus.codec.encodeRow(statusMessage({ signal: 'dump' }))),
      ]);

      const les = await startTestServer({ bus, counts });
      await les.caughtUp();
      const { media, processes } = expected(messages, counts);
      expect(await Promise.all(MEDIA.map((id) => les.api(`/media/${id}`)))).toMatchObject(media);
      expect((await les.api('/etls')).items.sort((a, b) => a.pid - b.pid)).toMatchObject([
        ...processes,
        { pid: 6, received: '0' },
      ]);
      expect((await les.api('/dead-letters')).items).toHaveLength(1);
      expect((await les.api('/dumps')).items).toHaveLength(1);
    },
  );

  test.sequential(
    'is folded to the first and last of each report, leaving what was committed later',
    async () => {
      const bus = await openTestBus();
      const etl = statusSender(bus, { mediaId: MEDIA[0] });
      for (const sent of [1, 9, 3, 4]) await etl.say('Hasher', { sent });
      const backlog = await bus.db.transaction(async (sql) => {
        await etl.say('Hasher', { sent: 50 }, sql);
        await etl.say('Idle', { pid: 2 });
        return findBacklog(bus, bus.db);
      });
      await etl.say('Hasher', { sent: 60 });

      const fold = await bus.db.transaction((sql) => foldBacklog(bus, sql, backlog, 99));
      const inOrder = fold.messages
        .sort((a, b) => a.order[0] - b.order[0])
        .map(({ message }) => `${message.name} ${message.sent}`);
      expect([fold.rows, inOrder]).toEqual([5, ['Hasher 0', 'Hasher 9', 'Idle 0']]);
      const { rows } = await bus.db.query('SELECT "Length" FROM les ORDER BY 1');
      expect(rows).toEqual([{ Length: '50' }, { Length: '60' }]);
    },
  );
});
