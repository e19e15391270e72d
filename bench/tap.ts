import { ensureQueues, installTap, listTaps, takeTapped } from '#bus';
import { NIL_GUID } from '#codec';
import { percentile, secondsFor } from './lab/figures.js';
import type { Benchmark, Site } from './lab/lab.js';

const QUEUES = ['plain', 'tapped', 'full'] as const;

function insertInto(queue: string): string {
  return `INSERT INTO "${queue}" ("QueueItemAvailable", "RouteID", "FileID", "ParentID", "MediaID", "DepotID",
      "Offset", "Length", "MD5", "Signature", "Type", "DepotFilename", "Don't Route")
    SELECT true, 0, id, id, '${NIL_GUID}', id, n, 4096, md5(n::text), 0, 1000, '/depots/0001.depot', false
    FROM (SELECT n, gen_random_uuid() AS id FROM generate_series(1, $1::integer) AS n) AS files`;
}

/** The median milliseconds of one INSERT. The queues take turns, so a change in load hits all alike. */
async function timeInserts(
  { pool, bus }: Site,
  inserts: number,
  rows: number,
  commit: 'on' | 'off',
) {
  const times = { plain: [] as number[], tapped: [] as number[], full: [] as number[] };
  const sender = await pool.connect();
  await sender.query(`SET synchronous_commit = ${commit}`);
  for (let turn = 0; turn < inserts * QUEUES.length; turn++) {
    const queue = QUEUES[(turn + Math.floor(turn / QUEUES.length)) % QUEUES.length]!;
    times[queue].push(1000 * (await secondsFor(() => sender.query(insertInto(queue), [rows]))));
  }
  sender.release();

  const taps = await listTaps(bus, bus.db);
  let copied = 0;
  for (let more = true; more;) {
    const taken = await takeTapped(bus.db, taps, { only: 'tapped' });
    copied += taken.rows.length;
    more = taken.more;
  }
  if (copied !== inserts * rows) throw new Error('The tap did not copy every row');
  const [plain, tapped, full] = QUEUES.map((queue) => percentile(times[queue], 0.5));
  return { plain: plain!, tapped: tapped! / plain!, full: full! / plain! };
}

export const tap: Benchmark = {
  about: "one sender's median INSERT into a tapped queue, over the same into a queue with no tap",
  sized: false,
  async run(lab) {
    const site = await lab.site();
    const { bus, pool } = site;
    await bus.prepare();
    await bus.db.transaction((sql) => ensureQueues(bus, sql, [...QUEUES]));
    await installTap(bus, 'tapped');
    await installTap(bus, 'full', 100);
    await pool.query(insertInto('full'), [100]);

    const figures: Record<string, number> = {};
    for (const [name, inserts, rows, commit] of [
      ['1 row', 600, 1, 'on'],
      ['1 row, not waiting for the disk', 1500, 1, 'off'],
      ['100 rows', 200, 100, 'on'],
    ] as const) {
      const { plain, tapped, full } = await timeInserts(site, inserts, rows, commit);
      figures[`${name}: no tap, ms`] = plain;
      figures[`${name}: tapped over no tap`] = tapped;
      figures[`${name}: a full tap over no tap`] = full;
    }
    return figures;
  },
};
