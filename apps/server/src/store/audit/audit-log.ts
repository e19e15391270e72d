import { setTimeout as sleep } from 'node:timers/promises';
import { describeError, type Database, type Sql } from '#bus';
import type { AuditRecord, Entry } from './entry.js';
import { mediaNamesIn } from './media-names.js';
import { columnsOf, finishRecord, recordAudit, tallyRecord } from './record.js';

const MOST_WAITING = 1000;
const PATIENCE_MS = 2000;
/** Each write adds a link to the chain, so a flood is counted in memory between writes. */
const FLOOD = { times: 100, pauseMs: 500 };

interface Log {
  error(facts: Record<string, unknown> & { reason: string }, text: string): void;
}

export class AuditLog {
  private readonly sql: Sql;
  private readonly waiting = new Map<string, { times: number; written: Promise<void> }>();
  private last: Promise<void> = Promise.resolve();

  constructor(
    db: Database,
    private readonly log: Log,
    /** What the caller was told of an error. */
    private readonly answerTo: (error: unknown) => { status: number; message: string },
  ) {
    this.sql = db.within(5000);
  }

  /** Records an action before it is begun, so that none is ever done unrecorded, and then how it ended. */
  async around<T>(entry: Entry, act: () => Promise<T>): Promise<T> {
    Object.assign(entry.target, await mediaNamesIn(this.sql, entry.target));
    const id = await recordAudit(this.sql, { ...entry, outcome: 'unfinished' });
    // The action has had its effect, so the caller must hear of that, whatever becomes of the record.
    const finish = (record: AuditRecord): Promise<void> =>
      finishRecord(this.sql, id, record).catch((error: unknown) =>
        this.lost(record, describeError(error)),
      );
    try {
      const result = await act();
      await finish({ ...entry, outcome: 'done' });
      return result;
    } catch (error) {
      await finish(this.endedBy(entry, error));
      throw error;
    }
  }

  /** For a request that did nothing. */
  async fail(entry: Entry, error: unknown): Promise<void> {
    // If the database is away, the tally says so.
    Object.assign(entry.target, await mediaNamesIn(this.sql, entry.target).catch(() => ({})));
    return this.tally(this.endedBy(entry, error));
  }

  /** Anyone can cause these at any rate, so they take turns on one connection and repeats are only counted. */
  async tally(record: AuditRecord): Promise<void> {
    const columns = columnsOf(record);
    const key = JSON.stringify(columns);
    let same = this.waiting.get(key);
    if (!same) {
      if (this.waiting.size >= MOST_WAITING)
        return this.lost(record, 'Too many entries are waiting.');
      this.last = this.last.then(async () => {
        const { times } = this.waiting.get(key)!;
        this.waiting.delete(key);
        try {
          if ((await tallyRecord(this.sql, columns, times)) > FLOOD.times)
            await sleep(FLOOD.pauseMs);
        } catch (error) {
          this.lost(record, describeError(error));
        }
      });
      this.waiting.set(key, (same = { times: 0, written: this.last }));
    }
    same.times += 1;
    await Promise.race([same.written, sleep(PATIENCE_MS, null, { ref: false })]);
  }

  private endedBy(entry: Entry, error: unknown): AuditRecord {
    const { status, message: detail } = this.answerTo(error);
    return { ...entry, outcome: [401, 403, 429].includes(status) ? 'refused' : 'failed', detail };
  }

  private lost(record: AuditRecord, reason: string): void {
    const [actor, , action, , outcome, , address] = columnsOf(record);
    this.log.error({ actor, action, outcome, address, reason }, 'Could not write to the audit log');
  }
}
