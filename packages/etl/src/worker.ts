import { randomUUID } from 'node:crypto';
import { backOffMs, pause } from '#base';
import {
  BackPressure,
  claim,
  ClaimLostError,
  currentRules,
  describeError,
  enrolWorker,
  isOutage,
  readClaimsAndTimeout,
  registerEtl,
  Reporter,
  reportExit,
  setTrouble,
  isMissingTable,
  takeBack,
  rowIsWork,
  type Bus,
  type Claim,
  type Omission,
  type Owner,
} from '#bus';
import { setUpRecords } from '#catalog';
import { NIL_GUID, type Message } from '#codec';
import { Batch, type BatchHost } from './batch.js';
import { ChildStore, type ChildOptions } from './child-store.js';
import type { EtlDefinition } from './definition.js';
import { HaltedError } from './faults.js';
import { IdleWait } from './idle-wait.js';
import { LateProblems } from './late-problems.js';
import { SpaceFailures } from './space-failures.js';

/** Shaped like pino's, so that a pino logger fits. */
export interface Log {
  warn(details: object, message: string): void;
}

const NO_SPACE_PAUSE_MS = 50;
const BEAT_MS = 1000;
/** With no batch, a beat only looks for stray claims and for a new timeout. */
const IDLE_BEAT_MS = 10_000;
/** A claim that failed may yet be committed, for as long as a statement can run. */
const STRAYS_LIKELY_MS = 30_000;
const BEAT_PATIENCE_MS = 3000;
const MAX_BACK_OFF_MS = 3000;
/** Batches grow until one takes about this long. */
const BATCH_TARGET_MS = 200;
/** After a stop, how long the message in hand has to finish before it is given back. */
const STOP_GRACE_MS = 2000;

/** One ETL process: its receive loop, and the heartbeat that runs beside it. */
export class Worker {
  readonly owner: Owner;
  private readonly reporter: Reporter;
  private readonly pressure: BackPressure;
  private readonly stopping = new AbortController();
  private readonly stopped = new AbortController();
  private readonly idle: IdleWait;
  private readonly space = new SpaceFailures();
  private readonly lateProblems: LateProblems;
  private readonly children: ChildStore;
  private batch: Batch | null = null;
  private batchSize = 1;
  /** A claim of ours may exist that no batch is working on, as after a commit of unknown outcome. */
  private mayHaveStrays = false;
  private trouble: string | null = null;
  private timeoutMs = Infinity;
  private failedAt = -Infinity;

  constructor(
    private readonly bus: Bus,
    private readonly definition: EtlDefinition<Message>,
    private readonly log: Log,
    private readonly options: ChildOptions & Pick<BatchHost, 'onInHand'> & { supervisor?: string },
  ) {
    this.children = new ChildStore(bus, options);
    this.owner = { etlId: randomUUID(), pid: process.pid, name: definition.name };
    this.reporter = new Reporter(bus, this.owner, definition.stage);
    this.pressure = new BackPressure(bus, this.owner.etlId, definition.queue);
    this.idle = new IdleWait(bus, definition.queue);
    this.lateProblems = new LateProblems(bus, this.stopping.signal, (error) =>
      this.warn(error, 'Could not record a problem'),
    );
  }

  async run(): Promise<void> {
    if (!(await this.start())) return;
    const beating = this.beat();
    for (let failures = 0; !this.stopping.signal.aborted;) {
      try {
        await this.receive();
        failures = 0;
      } catch (error) {
        await this.recover(error, ++failures);
      }
    }
    this.stopped.abort();
    this.idle.close();
    await beating;
    await this.lateProblems.settled();
    await reportExit(this.bus, this.owner, { blame: false, reason: 'it was stopped' }).catch(
      (error: unknown) => this.warn(error, 'Could not sign off; Les will time this process out'),
    );
    await this.children.close();
    await this.definition.tearDown?.();
  }

  stop(): void {
    this.stopping.abort();
    setTimeout(() => this.batch?.abandon(new ClaimLostError()), STOP_GRACE_MS).unref();
  }

  /** Waits out a database that is down, but fails on one that refuses us. */
  private async start(): Promise<boolean> {
    const { bus, definition } = this;
    for (let failures = 1; !this.stopping.signal.aborted; failures++) {
      try {
        await this.register();
        await setUpRecords(bus);
        await definition.setUp?.(bus);
        await enrolWorker(bus.db, {
          ...this.owner,
          queue: definition.queue,
          stage: definition.stage,
          supervisor: this.options.supervisor,
        });
        return true;
      } catch (error) {
        if (!isOutage(error)) throw error;
        if (failures === 1) this.warn(error, 'Waiting for the database');
        await this.backOff(failures);
      }
    }
    return false;
  }

  private register(): Promise<void> {
    return registerEtl(this.bus, this.definition, true);
  }

  private async receive(): Promise<void> {
    const { bus, owner, definition } = this;
    if (this.mayHaveStrays) {
      await this.reporter.transaction((sql) => takeBack(bus, sql, owner));
      this.mayHaveStrays = false;
    }
    const awaitWork = this.idle.prepare();
    const room = await this.pressure.wait(this.stopping.signal, () => this.reporter.waiting());
    if (this.stopping.signal.aborted) return;
    const { prefetch } = (await currentRules(bus, bus.db)).settingsOf(definition.queue);
    const limit = Math.min(this.batchSize, room, prefetch ?? Infinity);
    const held = await claim(bus, bus.db, definition.queue, owner, limit);
    if (held) this.idle.foundWork();
    if (held) await this.work(held);
    else await this.reporter.idle();

    const { trouble } = this.space;
    if (trouble !== this.trouble) await setTrouble(bus.db, owner.etlId, trouble);
    this.trouble = trouble;
    if (!held) await awaitWork(this.stopping.signal, () => this.stillIdle());
    else if (trouble !== null) await pause(NO_SPACE_PAUSE_MS, this.stopping.signal);
  }

  private async stillIdle(): Promise<boolean> {
    await this.reporter.idle();
    return !this.mayHaveStrays;
  }

  private async work(held: Claim): Promise<void> {
    const first = held.rows[0]!;
    const count = held.rows.length;
    const onFailure = (error: unknown): void => this.warn(error, 'A message failed');
    const onLateCall = (reason: string, unsaved?: Omission): void => {
      this.warn(reason, 'A job was used after its handler had returned');
      if (unsaved) this.lateProblems.add(unsaved);
    };
    const began = performance.now();
    const { reporter, pressure, space, children } = this;
    this.batch = new Batch(this.bus, held, this.definition, {
      reporter,
      pressure,
      space,
      children,
      onFailure,
      onLateCall,
      onInHand: this.options.onInHand,
    });
    try {
      const hasMedia = first.MediaID !== NIL_GUID && rowIsWork(this.bus, first);
      await this.reporter.busy(hasMedia ? first.MediaID : null);
      await this.batch.run(this.stopping.signal);
    } finally {
      this.batch = null;
    }
    const took = performance.now() - began;
    if (took > BATCH_TARGET_MS) {
      this.batchSize = Math.ceil((count * BATCH_TARGET_MS) / took);
    } else if (count === this.batchSize) {
      this.batchSize = Math.min(count * 4, this.definition.batchSize ?? 4000);
    }
  }

  private async recover(error: unknown, failures: number): Promise<void> {
    this.mayHaveStrays = true;
    this.failedAt = performance.now();
    this.reporter.forget();
    if (this.stopping.signal.aborted || error instanceof HaltedError) return;
    if (error instanceof ClaimLostError) return this.warn(error, 'Work was taken back');
    if (failures === 1) this.warn(error, 'Cannot get on; will keep trying');
    this.trouble = describeError(error);
    await Promise.allSettled([
      setTrouble(this.bus.db, this.owner.etlId, this.trouble),
      isMissingTable(error) && this.register(),
    ]);
    await this.backOff(failures);
  }

  /** Pings for a handler that is getting on, and frees the loop from one whose claim is gone. */
  private async beat(): Promise<void> {
    const { signal } = this.stopped;
    for (let checkedAt = -Infinity; !signal.aborted;) {
      const now = performance.now();
      const isCalm =
        !this.batch && this.timeoutMs < Infinity && now - this.failedAt > STRAYS_LIKELY_MS;
      if (!isCalm || now - checkedAt >= Math.min(IDLE_BEAT_MS, this.timeoutMs / 4)) {
        checkedAt = now;
        // The receive loop meets the same fault, and reports it.
        await this.checkClaims().catch(() => {});
      }
      await pause(this.beatMs, signal);
    }
  }

  private get beatMs(): number {
    return Math.min(BEAT_MS, this.timeoutMs / 4);
  }

  private async checkClaims(): Promise<void> {
    const { batch } = this;
    // Until Les has published the timeout, it may be a short one.
    const patienceMs = this.timeoutMs < Infinity ? this.timeoutMs / 10 : 0;
    const db = this.bus.db.heartbeat(Math.min(Math.max(patienceMs, 100), BEAT_PATIENCE_MS));
    const { tokens, timeoutMs } = await readClaimsAndTimeout(db, this.owner);
    this.timeoutMs = timeoutMs ?? Infinity;
    const ours = [batch, this.batch].map((each) => each?.claim.token);
    if (tokens.some((token) => !ours.includes(token))) this.mayHaveStrays = true;
    if (batch && !tokens.includes(batch.claim.token)) batch.abandon(new ClaimLostError());
    else await batch?.pingIfAlive(db, this.beatMs);
    await batch?.recordLast(db);
  }

  private async backOff(failures: number): Promise<void> {
    // A pause as long as the timeout would pass for a hang, and be blamed on the message in hand.
    const delay = backOffMs(failures, 50, Math.min(MAX_BACK_OFF_MS, this.timeoutMs / 4));
    await pause(delay, this.stopping.signal);
  }

  private warn(error: unknown, message: string): void {
    this.log.warn({ etl: this.owner.name, reason: describeError(error) }, message);
  }
}
