import { backOffMs, pause } from '#base';
import type { Bus } from '../db/bus.js';
import { isMissingTable } from '../db/errors.js';
import { setTrouble } from '../ledger/workers.js';
import { currentRules } from './current-rules.js';
import { roomIn } from './room.js';

const FIRST_PAUSE_MS = 20;
const LONGEST_PAUSE_MS = 250;
/** A wait that is not renewed, because its process died, stops counting after this long. */
const WAIT_LASTS = '5 seconds';

/**
 * Slows an ETL process to the pace of the queues that it feeds. It waits between commits, never inside
 * one, so a queue can pass its maximum by what each sender commits at once.
 */
export class BackPressure {
  private readonly fed = new Set<string>();

  constructor(
    private readonly bus: Bus,
    private readonly etlId: string,
    private readonly ownQueue: string,
  ) {}

  sentTo(queue: string): void {
    if (queue !== this.ownQueue) this.fed.add(queue);
  }

  /**
   * Resolves when the queues that it last sent to have room, or the signal aborts, with the least room
   * among them. `stillHere` is called throughout, so that Les does not take the wait for silence.
   */
  async wait(signal: AbortSignal, stillHere: () => unknown): Promise<number> {
    let least = Infinity;
    for (const queue of this.fed) {
      const room = await this.waitOn(queue, signal, stillHere);
      if (room > 0) this.fed.delete(queue);
      least = Math.min(least, room);
    }
    return Math.max(least, 1);
  }

  private async waitOn(
    queue: string,
    signal: AbortSignal,
    stillHere: () => unknown,
  ): Promise<number> {
    let room = await this.room(queue);
    if (room > 0 || !(await this.hasWork())) return room;
    const { db } = this.bus;
    try {
      for (let round = 0; room <= 0 && !signal.aborted; round++) {
        const ms = backOffMs(round, FIRST_PAUSE_MS, LONGEST_PAUSE_MS);
        const { inCycle, paused } = await this.declareWait(queue);
        if (inCycle) return Infinity;
        const trouble = `it is waiting for room in the queue “${queue}”${paused ? ', which is paused' : ''}.`;
        if (ms === LONGEST_PAUSE_MS) await setTrouble(db, this.etlId, trouble);
        await stillHere();
        await pause(ms, signal);
        room = await this.room(queue);
      }
      return room;
    } finally {
      await db.query('DELETE FROM les.room_wait WHERE etl_id = $1 OR until < now()', [this.etlId]);
      await setTrouble(db, this.etlId, null);
    }
  }

  private async hasWork(): Promise<boolean> {
    const { bus } = this;
    return (await bus.db.query(`SELECT FROM ${bus.table(this.ownQueue)} LIMIT 1`)).rowCount > 0;
  }

  private async room(queue: string): Promise<number> {
    const { bus } = this;
    const { maxLength, whenFull } = (await currentRules(bus, bus.db)).settingsOf(queue);
    if (maxLength === null || whenFull !== 'wait') return Infinity;
    return roomIn(bus, bus.db, queue, maxLength).catch((error: unknown) => {
      if (isMissingTable(error)) return Infinity;
      throw error;
    });
  }

  /** If those who could make room are themselves waiting for this process, it must be the one to go on. */
  private async declareWait(queue: string): Promise<{ inCycle: boolean; paused: boolean }> {
    const { rows } = await this.bus.db.query<{ inCycle: boolean; paused: boolean }>(
      `WITH RECURSIVE awaited(queue) AS (
         SELECT $3::text UNION
         SELECT full_queue FROM les.room_wait JOIN awaited ON own_queue = queue WHERE until > now()),
       declared AS (
         INSERT INTO les.room_wait VALUES ($1, $2, $3, now() + $4::interval)
         ON CONFLICT (etl_id) DO UPDATE SET full_queue = $3, until = excluded.until)
       SELECT $2 IN (SELECT queue FROM awaited) AS "inCycle",
              $3 IN (SELECT name FROM les.paused_queue) AS paused`,
      [this.etlId, this.ownQueue, queue, WAIT_LASTS],
    );
    return rows[0]!;
  }
}
