import { setTimeout as sleep } from 'node:timers/promises';
import {
  countSent,
  countWork,
  excludedQueues,
  describeError,
  endClaim,
  failRows,
  giveReceipts,
  mendEarlierPasses,
  narrowClaim,
  postponeRow,
  putBack,
  readHalt,
  receiptsFor,
  recordInHand,
  release,
  removeRows,
  saveCheckpoint,
  setAside,
  stackOf,
  touchClaim,
  withSoundContents,
  type BackPressure,
  type Bus,
  type Claim,
  type InHand,
  type Omission,
  type Postponement,
  type Rejected,
  type Reporter,
  type Sql,
} from '#bus';
import { withFullUrl } from '#catalog';
import { isWork, type Message, type QueueRow } from '#codec';
import type { ChildStore } from './child-store.js';
import { Children } from './children.js';
import type { EtlDefinition } from './definition.js';
import {
  BlockedError,
  HaltedError,
  isBlameless,
  isOutOfSpace,
  NotYetError,
  onSharedDisk,
} from './faults.js';
import { RunningJob, type JobHost } from './job.js';
import { saveOutputs } from './outputs.js';
import type { SpaceFailures } from './space-failures.js';

/** Rows that a batch has not reached by then go back, so that other processes can share them. */
const BATCH_TIME_LIMIT_MS = 1000;
/** How long an aborted handler may take to wind down before the process goes on without it. */
const WIND_DOWN_MS = 3000;
const BLOCKED_WAIT_MS = 2000;
const NOT_YET_WAIT_MS = 1000;
/** Long enough for the messages behind it to show whether the disk is full for them too. */
const NO_SPACE_WAIT_MS = 5000;

/** What a batch needs of the process that runs it. */
export interface BatchHost {
  reporter: Reporter;
  pressure: BackPressure;
  space: SpaceFailures;
  children: ChildStore;
  onFailure(error: unknown): void;
  onLateCall: JobHost['onLateCall'];
  onInHand?: (held: InHand | null) => void;
}

/** The handling of one claim, from its first message to the commit that ends it. */
export class Batch implements JobHost {
  private readonly abandoned = new AbortController();
  readonly signal: AbortSignal = this.abandoned.signal;

  private readonly reporter: Reporter;
  private readonly pressure: BackPressure;
  private unstarted: QueueRow[];
  private current: RunningJob | null = null;
  private done: RunningJob[] = [];
  private failed: { id: string; reason: string; stack?: string }[] = [];
  private postponed: (Omit<Postponement, 'etl'> & { id: string })[] = [];
  private rejected: Rejected[] = [];
  private checkpointing: Promise<unknown> | null = null;
  private alive = true;
  private waits = 0;
  private ended = false;
  private deadline = Infinity;
  private hasRecordedLast = false;

  constructor(
    readonly bus: Bus,
    readonly claim: Claim,
    private readonly definition: EtlDefinition<Message>,
    private readonly host: BatchHost,
  ) {
    this.reporter = host.reporter;
    this.pressure = host.pressure;
    this.unstarted = claim.rows.toReversed();
  }

  /** Rejects only when the claim is lost or the surroundings fail; then nothing is blamed. */
  async run(stopping: AbortSignal): Promise<void> {
    const handling = this.handleAll(stopping);
    const aborted = new Promise((_, reject) => {
      this.signal.addEventListener('abort', () => reject(this.signal.reason as unknown));
    });
    try {
      await Promise.race([handling, aborted]);
      this.host.onInHand?.(null);
      await this.commit(null);
    } catch (error) {
      this.abandon(error);
      await Promise.race([handling.catch(() => {}), sleep(WIND_DOWN_MS, null, { ref: false })]);
      if (isBlameless(error)) throw error;
      // The commit itself was refused, so any of the messages may be the cause.
      this.host.onFailure(error);
      await this.reporter.transaction((sql) =>
        release(this.bus, sql, this.claim, describeError(error), {
          backOff: true,
          stack: stackOf(error),
        }),
      );
    } finally {
      this.host.onInHand?.(null);
      this.ended = true;
    }
  }

  abandon(reason: unknown): void {
    this.abandoned.abort(reason);
  }

  onLateCall(reason: string, unsaved?: Omission): void {
    this.host.onLateCall(reason, unsaved);
  }

  childrenOf(job: RunningJob): Children {
    return new Children(job, this.claim.queue, this.host.children);
  }

  markAlive(): void {
    this.alive = true;
  }

  async waitFor<T>(work: Promise<T>): Promise<T> {
    this.waits++;
    try {
      return await work;
    } finally {
      this.waits--;
      this.markAlive();
    }
  }

  /** Pings, but only if the handler has got on since the last ping or is in a wait that it declared. */
  async pingIfAlive(): Promise<void> {
    if (!this.alive && this.waits === 0) return;
    await this.reporter.transaction(async (sql) => {
      if (this.ended) return;
      const { row, subject, fraction } = this.current ?? {};
      await touchClaim(sql, this.claim, {
        fileId: row?.FileID,
        mediaId: row?.MediaID,
        subject,
        fraction,
      });
      await this.reporter.ping(sql);
    });
    this.alive = false;
  }

  /** Says which message is in hand, once time is up and so no other will follow it. It is no sign of life. */
  async recordLast(): Promise<void> {
    const row = this.current?.row;
    if (!row || this.hasRecordedLast || performance.now() <= this.deadline) return;
    await recordInHand(this.bus.db, this.inHand(row));
    this.hasRecordedLast = true;
  }

  private inHand({ QueueItemID, FileID, MediaID }: QueueRow): InHand {
    return { token: this.claim.token, messageId: QueueItemID, fileId: FileID, mediaId: MediaID };
  }

  checkpoint(job: RunningJob, state: unknown): Promise<void> {
    const saving = this.saveProgress(job, state);
    this.checkpointing = Promise.allSettled([this.checkpointing, saving]).then(() => {});
    return saving;
  }

  private async saveProgress(job: RunningJob, state: unknown): Promise<void> {
    if (job.adding) await job.adding;
    this.signal.throwIfAborted();
    // What a failed checkpoint held is gone, so a handler must not be able to catch it and go on.
    await this.commit({ job, state }).catch((error: unknown) => {
      this.abandon(error);
      throw error;
    });
    await this.pressure.wait(this.signal, () => {
      this.markAlive();
      return this.leaveIfHalted(job);
    });
    await this.leaveIfHalted(job);
  }

  /** All that the job did is saved by now, so a later try has nothing to do again. */
  private async leaveIfHalted({ row, message }: RunningJob): Promise<void> {
    if (!isWork(message) || !(await readHalt(this.bus.db, row.MediaID))) return;
    this.abandon(new HaltedError());
    this.signal.throwIfAborted();
  }

  private async handleAll(stopping: AbortSignal): Promise<void> {
    await this.definition.beforeBatch?.(
      this.claim.rows.flatMap((row) => this.peek(row)),
      this.bus.db,
    );
    this.deadline = performance.now() + BATCH_TIME_LIMIT_MS;
    for (let row = this.unstarted.pop(); row; row = this.unstarted.pop()) {
      this.host.onInHand?.(this.inHand(row));
      let message = this.read(row);
      if (message?.kind === 'website-visit' && message.urlIsCut) {
        message = await withFullUrl(this.bus.db, message);
      }
      if (message) await this.handle(new RunningJob(this, row, message));
      this.markAlive();
      if (this.postponed.at(-1)?.blocked === false) return;
      if (stopping.aborted || this.signal.aborted || performance.now() > this.deadline) return;
    }
  }

  private decode(row: QueueRow): Message {
    const { name, mode, kinds = [mode === 'linear' ? 'stage-start' : 'file'] } = this.definition;
    const message = this.bus.codec.decodeRow(row);
    if (kinds.includes(message.kind)) return withSoundContents(message, row);
    throw new Error(`${name} takes ${kinds.join(' or ')} messages, not ${message.kind}`);
  }

  /** A row that cannot be read is rejected when its turn comes. */
  private peek(row: QueueRow): Message | [] {
    try {
      return this.decode(row);
    } catch {
      return [];
    }
  }

  private read(row: QueueRow): Message | undefined {
    try {
      return this.decode(row);
    } catch (error) {
      this.rejected.push({ row, etl: this.definition.name, reason: describeError(error) });
      return undefined;
    }
  }

  private async handle(job: RunningJob): Promise<void> {
    this.current = job;
    try {
      await this.definition.handle(job);
      if (job.adding) await job.adding;
      job.phase = 'returned';
      // A checkpoint that the handler did not await must not meet the next job.
      if (this.checkpointing) await this.checkpointing;
      this.done.push(job);
      this.host.space.succeeded(job.id);
    } catch (error) {
      job.phase = 'failed';
      await job.adding?.catch(() => {});
      if (this.checkpointing) await this.checkpointing;
      if (this.signal.aborted) throw error;
      this.judge(job.id, error);
    } finally {
      this.current = null;
      this.checkpointing = null;
    }
  }

  /** Decides what a handler's throw means for its message. */
  private judge(id: string, error: unknown): void {
    const reason = describeError(error);
    if (error instanceof BlockedError) {
      this.postponed.push({ id, reason, waitMs: BLOCKED_WAIT_MS, blocked: true });
    } else if (error instanceof NotYetError) {
      this.postponed.push({ id, reason, waitMs: NOT_YET_WAIT_MS, blocked: false });
    } else if (isBlameless(error)) {
      throw error;
    } else if (isOutOfSpace(error) && !this.host.space.failed(id, reason)) {
      this.postponed.push({ id, reason, waitMs: NO_SPACE_WAIT_MS, blocked: false });
    } else {
      this.host.onFailure(error);
      this.failed.push({ id, reason, stack: stackOf(error) });
    }
  }

  /** Settles every row except the one that is `kept` for a checkpoint, which stays claimed. */
  private async commit(kept: { job: RunningJob; state: unknown } | null): Promise<void> {
    const { bus, claim } = this;
    await this.waitFor(
      onSharedDisk(async () => {
        await this.host.children.flush();
        await this.definition.beforeCommit?.();
      }),
    );
    await this.reporter.transaction(async (sql) => {
      this.signal.throwIfAborted();
      await (kept ? narrowClaim(sql, claim, kept.job.row) : endClaim(sql, claim));
      const done = this.done.splice(0);
      await this.settleRows(sql, done);
      const delivered = await saveOutputs(bus, sql, done, kept?.job);
      for (const { queue } of delivered) this.pressure.sentTo(queue);
      const excluded = await excludedQueues(sql);
      const finished = excluded.has(claim.queue) ? [] : done.map((job) => job.message);
      if (kept) await saveCheckpoint(sql, claim.queue, kept.job.id, kept.state);
      const receipts = receiptsFor(finished);
      await giveReceipts(sql, claim.queue, receipts, claim.owner.etlId);
      await this.reporter.progress(sql, countSent(delivered, excluded), countWork(finished));
    });
    if (kept) claim.rows = [kept.job.row];
    else this.ended = true;
  }

  private async settleRows(sql: Sql, done: RunningJob[]): Promise<void> {
    const {
      bus,
      claim: { queue, owner },
    } = this;
    const rejected = this.rejected.splice(0);
    await removeRows(
      bus,
      sql,
      queue,
      [...done, ...rejected].map(({ row }) => row.QueueItemID),
    );
    await setAside(bus, sql, queue, rejected);
    for (const { message } of done) {
      if (message.kind === 'stage-start')
        await mendEarlierPasses(bus, sql, { queue, etl: owner.name }, message);
    }
    for (const { id, ...why } of this.failed.splice(0)) {
      await failRows(bus, sql, queue, [id], { etl: owner.name, ...why, backOff: true });
    }
    for (const { id, ...why } of this.postponed.splice(0)) {
      await postponeRow(bus, sql, queue, id, { etl: owner.name, ...why });
    }
    await putBack(
      bus,
      sql,
      queue,
      this.unstarted.splice(0).map((row) => row.QueueItemID),
    );
  }
}
