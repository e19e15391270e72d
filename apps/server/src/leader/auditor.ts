import { describeError, isOutage, type Sql } from '#bus';
import { auditMedia } from '#catalog';
import {
  auditsWanted,
  type Audit,
  type AuditRequest,
  type AuditResult,
  type State,
} from '#monitor';
import type { Context } from '../context/index.js';
import { DeposedError } from './lease.js';

/** So that a small load need not wait for the audit of a huge one. */
const AT_ONCE = 2;
const RETRY_MS = 3000;
const STATEMENT_TIMEOUT_MS = 60 * 60_000;

/** The names and queues of the processes that finished work of a media and gave no receipt for it. */
async function findWithoutReceipts(sql: Sql, mediaId: string): Promise<string[]> {
  const { rows } = await sql.query<{ name: string; queue: string | null }>(
    `SELECT DISTINCT lower(t.name) AS name, p.record->>'queue' AS queue
     FROM les.tally t LEFT JOIN les.process p USING (etl_id, pid)
     WHERE t.media_id = $1 AND t.received > 0 AND t.etl_id NOT IN (
       SELECT DISTINCT etl_id FROM les.receipt WHERE media_id = $1 AND etl_id IS NOT NULL)`,
    [mediaId],
  );
  return rows.flatMap(({ name, queue }) => queue ?? name);
}

/** By queue, the types of file that 0.1.0's built-in ETL could process, where it did work of a media. */
async function findOutdatedTypes(sql: Sql, mediaId: string): Promise<Map<string, number[]>> {
  const { rows } = await sql.query<{ queue: string; types: number[] }>(
    `SELECT DISTINCT o.queue, o.file_types AS types
     FROM les.tally t JOIN les.outdated_worker o USING (etl_id) WHERE t.media_id = $1`,
    [mediaId],
  );
  return new Map(rows.map(({ queue, types }) => [queue, types]));
}

/** Runs closing audits beside the leader's steps, so that none of them ever holds those up. */
export class Auditor {
  private readonly running = new Set<string>();
  private readonly notBefore = new Map<string, number>();
  private done: Audit[] = [];

  constructor(
    private readonly context: Context,
    private readonly term: string,
  ) {}

  get hasNews(): boolean {
    return this.done.length > 0;
  }

  take(): Audit[] | undefined {
    const taken = this.done.splice(0);
    for (const { mediaId } of taken) this.running.delete(mediaId);
    return taken.length > 0 ? taken : undefined;
  }

  /** Starts whatever is due. Call it only between steps. */
  look(state: State): void {
    for (const [mediaId, time] of this.notBefore)
      if (time < performance.now()) this.notBefore.delete(mediaId);
    for (const request of auditsWanted(state)) {
      const { mediaId, revision } = request;
      if (this.running.size >= AT_ONCE) return;
      if (this.running.has(mediaId) || this.notBefore.has(mediaId)) continue;
      this.running.add(mediaId);
      void this.audit(request).then((result) => this.done.push({ mediaId, revision, result }));
    }
  }

  private async audit(request: AuditRequest): Promise<AuditResult> {
    const { bus, options, log } = this.context;
    try {
      return await bus.db.transaction(
        async (sql) => {
          const withoutReceipts = await findWithoutReceipts(sql, request.mediaId);
          const { unopenedTypes = [] } = options;
          const outcome = await auditMedia(bus, sql, {
            ...request,
            withoutReceipts,
            outdatedTypes: await findOutdatedTypes(sql, request.mediaId),
            unopenedTypes,
          });
          // The lease is read and not locked: a lock would stop the leader's steps.
          const held = await sql.query('SELECT FROM les.lease WHERE term = $1', [this.term]);
          if (held.rowCount === 0) throw new DeposedError();
          return outcome;
        },
        { timeoutMs: STATEMENT_TIMEOUT_MS },
      );
    } catch (error) {
      this.notBefore.set(request.mediaId, performance.now() + RETRY_MS);
      log.warn(
        { mediaId: request.mediaId, reason: describeError(error) },
        'A closing audit failed',
      );
      return isOutage(error) ? { again: true } : { error: describeError(error) };
    }
  }
}
