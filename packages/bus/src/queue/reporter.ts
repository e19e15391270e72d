import { statusMessage, type StatusMessage } from '#codec';
import type { Bus } from '../db/bus.js';
import type { Sql, Transactor } from '../db/database.js';
import { addToTotals, type Owner } from '../ledger/workers.js';
import { insertRows, newQueueRow } from './send.js';

/** An idle process speaks now and then, so that Les can tell it from one that is gone. */
const IDLE_REPEAT_MS = 30_000;

/** Writes one process's status messages. */
export class Reporter {
  private turn: Promise<unknown> = Promise.resolve();
  private idleSince: number | null = null;
  private mediaId: string | null = null;

  constructor(
    private readonly bus: Bus,
    private readonly owner: Owner,
    private readonly stage: number,
  ) {}

  /**
   * Runs a transaction when the ones before it have ended. Les recovers the order of a process's
   * messages from their transactions, which works only if those never overlap.
   */
  transaction<T>(work: (sql: Sql) => Promise<T>, db: Transactor = this.bus.db): Promise<T> {
    return this.inTurn(() => db.transaction(work));
  }

  /** Says New when the process takes up a media. Work that belongs to none gets a Ping. */
  async busy(mediaId: string | null): Promise<void> {
    if (this.idleSince === null && mediaId === this.mediaId) return;
    await this.inTurn(() =>
      this.say(this.bus.db, [mediaId ? { signal: 'new', mediaId } : { signal: 'ping' }]),
    );
    this.idleSince = null;
    this.mediaId = mediaId;
  }

  async idle(): Promise<void> {
    if (this.idleSince !== null && performance.now() - this.idleSince < IDLE_REPEAT_MS) return;
    await this.inTurn(() => this.say(this.bus.db, [{ signal: 'idle' }]));
    this.idleSince = performance.now();
  }

  /** Says that it is busy, though it holds nothing: it has work, and must wait before taking it. */
  async waiting(): Promise<void> {
    await this.inTurn(() => this.ping(this.bus.db));
    this.idleSince = null;
  }

  /** After a failure, what Les last heard is unknown, so the next state is said afresh. */
  forget(): void {
    this.idleSince = null;
    this.mediaId = null;
  }

  ping(sql: Sql): Promise<void> {
    return this.say(sql, [{ signal: 'ping' }]);
  }

  /**
   * The one message that may overlap a transaction. That transaction's report then looks older than the
   * ping, which is harmless: both say busy, and totals count in any order. Later messages wait for both.
   */
  pingBeside(db: Sql): Promise<void> {
    const pinged = this.ping(db);
    this.turn = Promise.allSettled([this.turn, pinged]).then(() => {});
    return pinged;
  }

  /** Adds to the totals and reports them. They live in the database, so a rollback undoes them too. */
  async progress(
    sql: Sql,
    sent: Map<string, number>,
    received: Map<string, number>,
  ): Promise<void> {
    const added = [...new Set([...sent.keys(), ...received.keys()])].map((mediaId) => ({
      mediaId,
      sent: BigInt(sent.get(mediaId) ?? 0),
      received: BigInt(received.get(mediaId) ?? 0),
    }));
    const totals = await addToTotals(sql, this.owner.etlId, added);
    const { name } = this.owner;
    await this.say(
      sql,
      totals.length
        ? totals.map((total) => ({ signal: 'progress', name, ...total }))
        : [{ signal: 'ping' }],
    );
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.turn.then(work);
    this.turn = result.catch(() => {});
    return result;
  }

  private say(
    sql: Sql,
    messages: (Partial<StatusMessage> & Pick<StatusMessage, 'signal'>)[],
  ): Promise<void> {
    const { bus, stage, owner } = this;
    const rows = messages.map((fields) =>
      newQueueRow(
        bus.codec.encodeRow(
          statusMessage({ ...fields, etlId: owner.etlId, pid: owner.pid, stage }),
        ),
      ),
    );
    return insertRows(bus, sql, bus.statusQueue, rows);
  }
}
