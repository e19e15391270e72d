import { randomUUID } from 'node:crypto';
import { NIL_GUID } from '#codec';
import type { Bus } from '../db/bus.js';
import type { Sql } from '../db/database.js';
import { ensureQueues } from '../db/queue-tables.js';
import { countWorkRows, excludedQueues, rowIsWork } from '../db/work.js';
import { setAside } from '../ledger/dead-letters.js';
import { readRegistry } from '../ledger/registry.js';
import { enrolWorker, setTrouble, type Owner } from '../ledger/workers.js';
import { notHalted } from '../policy/halts.js';
import { acknowledge, claim, touchClaim, type Claim } from '../queue/claim.js';
import { release, reportExit, takeBack } from '../queue/release.js';
import { Reporter } from '../queue/reporter.js';

/**
 * Takes from one queue, a claim at a time, and keeps Les informed as a process of the kit does. So what
 * it finishes counts as Received, and what it holds goes back if it falls silent.
 */
export class Consumer {
  private readonly owner: Owner;
  private reporter: Reporter;
  private enrolled = false;
  private trouble: string | null = null;

  constructor(
    private readonly bus: Bus,
    private readonly queue: string,
    name: string,
  ) {
    this.owner = { etlId: randomUUID(), pid: process.pid, name };
    this.reporter = new Reporter(bus, this.owner, 0);
  }

  async hasWork(): Promise<boolean> {
    await this.enrol();
    const { rowCount } = await this.bus.db.query(
      `SELECT FROM ${this.bus.table(this.queue)} WHERE "QueueItemAvailable" AND ${notHalted(this.bus)} LIMIT 1`,
    );
    return rowCount > 0;
  }

  async take(limit: number): Promise<Claim | null> {
    const { bus } = this;
    await this.enrol();
    const held = await claim(bus, bus.db, this.queue, this.owner, limit);
    const first = held?.rows[0];
    if (first)
      await this.reporter.busy(
        first.MediaID !== NIL_GUID && rowIsWork(bus, first) ? first.MediaID : null,
      );
    return held;
  }

  /** Acknowledges a claim. Whatever `also` writes is part of the same transaction. */
  finish(held: Claim, also?: (sql: Sql) => Promise<unknown>): Promise<void> {
    return this.reporter.transaction(async (sql) => {
      await acknowledge(this.bus, sql, held);
      await also?.(sql);
      const counted = (await excludedQueues(sql)).has(this.queue) ? [] : held.rows;
      await this.reporter.progress(sql, new Map(), countWorkRows(this.bus, counted));
    });
  }

  /** With a reason, it counts as a failed try. */
  giveBack(held: Claim, reason?: string): Promise<void> {
    return this.reporter.transaction((sql) => release(this.bus, sql, held, reason));
  }

  /** Makes dead letters of a claim's rows at once. */
  reject(held: Claim, reason: string): Promise<void> {
    const etl = this.owner.name;
    return this.reporter.transaction(async (sql) => {
      await acknowledge(this.bus, sql, held);
      await setAside(
        this.bus,
        sql,
        this.queue,
        held.rows.map((row) => ({ row, reason, etl })),
      );
    });
  }

  keepAlive(held: Claim): Promise<void> {
    return this.reporter.transaction(async (sql) => {
      await touchClaim(sql, held, { fileId: held.rows[0]?.FileID });
      await this.reporter.ping(sql);
    });
  }

  rest(): Promise<void> {
    return this.reporter.idle();
  }

  /** After a failure of unknown outcome: gives back whatever it holds, and remakes a dropped queue. */
  async recover(): Promise<void> {
    this.enrolled = false;
    await this.enrol();
    await this.reporter.transaction((sql) => takeBack(this.bus, sql, this.owner));
    await this.rest();
  }

  async setTrouble(trouble: string | null): Promise<void> {
    if (trouble !== this.trouble) await setTrouble(this.bus.db, this.owner.etlId, trouble);
    this.trouble = trouble;
  }

  close(): Promise<void> {
    return reportExit(this.bus, this.owner, { blame: false, reason: 'it was closed' });
  }

  private async enrol(): Promise<void> {
    if (this.enrolled) return;
    const { bus, queue, owner } = this;
    await bus.prepare();
    await bus.db.transaction((sql) => ensureQueues(bus, sql, [queue]));
    const stage = (await readRegistry(bus.db)).find((etl) => etl.queue === queue)?.stage ?? 0;
    await enrolWorker(bus.db, { ...owner, queue, stage });
    this.reporter = new Reporter(bus, owner, stage);
    this.enrolled = true;
  }
}
