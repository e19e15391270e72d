import type { Effect, MediaRecord, Notice } from '../../index.js';
import type { ModelBus, Row } from '../model-bus.js';
import type { Dice } from './dice.js';
import { randomTask, type Etl, type Task } from './pipeline.js';

/** Les did or said something that the ground truth contradicts. */
export class Violation extends Error {
  constructor(
    readonly rule: string,
    detail: unknown,
  ) {
    super(`${rule}: ${JSON.stringify(detail, (_, v) => (typeof v === 'bigint' ? `${v}` : v))}`);
  }
}

export interface Load {
  roots: Task[];
  sent: bigint;
  received: bigint;
  /** By linear ETL: the moment at which its latest finished run began. */
  linearRuns: Map<Etl, number>;
  /** The last moment at which a streaming task was done for the first time. */
  changedAt: number;
  /** How often work came for an earlier stage. Each time may begin a pass. */
  reopenings: number;
  finishedAnyway: boolean;
  /** A message vanished, or another maker's process failed: Les cannot heal those. */
  harmed: boolean;
  lostMessage?: boolean;
  /** Les must guess how some ETL counts, so it may stall the load, and its totals may be off. */
  mayBeUnclear?: boolean;
  /** Each start of a stage and each type 42, with its pass. */
  sendings: Set<string>;
}

/** What really happened, kept apart from anything that Les believes. */
export class Truth {
  readonly loads = new Map<string, Load>();
  readonly checkpointed = new Set<Task>();
  private readonly beganAt = new Map<Task, number>();
  private moment = 0;

  constructor(
    private readonly bus: ModelBus,
    private readonly dice: Dice,
    private readonly etls: Etl[],
  ) {}

  add(task: Task) {
    const load = this.loads.get(task.mediaId);
    if (load) return void (load.roots.push(task), load.reopenings++);
    this.loads.set(task.mediaId, {
      roots: [task],
      sent: 0n,
      received: 0n,
      linearRuns: new Map(),
      changedAt: 0,
      reopenings: 0,
      finishedAnyway: false,
      harmed: false,
      sendings: new Set(),
    });
  }

  mayStall({ id, unordered }: MediaRecord) {
    const { harmed, mayBeUnclear } = this.loads.get(id)!;
    return harmed || mayBeUnclear || unordered;
  }

  count(mediaId: string, sent: number, received: number) {
    const load = this.loads.get(mediaId)!;
    load.sent += BigInt(sent);
    load.received += BigInt(received);
  }

  /** The work in a row that a process has just taken. Type 42 has none. */
  taskOf(row: Row, etl: Etl): Task | undefined {
    if (row.kind !== 'stage-start') return row.payload as Task | undefined;
    const load = this.loads.get(row.mediaId)!;
    if (!row.payload) {
      // Now and then a linear stage finds something for an earlier one.
      const feedsBack = load.reopenings === 0 && this.dice.chance(0.15);
      const task = randomTask(this.dice, this.etls, etl, row.mediaId, feedsBack ? 2 : 3);
      load.roots.push(task);
      load.reopenings += task.children.length;
      row.payload = task;
    }
    this.beganAt.set(row.payload as Task, ++this.moment);
    return row.payload as Task;
  }

  finish(task: Task) {
    const load = this.loads.get(task.mediaId)!;
    if (task.etl.role === 'linear') load.linearRuns.set(task.etl, this.beganAt.get(task)!);
    else if (task.doneAt === null) load.changedAt = ++this.moment;
    task.doneAt ??= this.moment;
  }

  /** Tasks that are not done, leaving out any dead letter and what it had still to send. */
  private owed(tasks: Task[], excuseDeadLetters: boolean): Task[] {
    return tasks.flatMap((task) => {
      const dead = excuseDeadLetters && this.bus.deadLetters.some((row) => row.payload === task);
      const children = task.children.filter((child) => !dead || this.checkpointed.has(child));
      const below = this.owed(children, excuseDeadLetters);
      return task.doneAt === null && !dead ? [task, ...below] : below;
    });
  }

  /** What stands against moving on to a stage. */
  private outstanding(mediaId: string, stage: number, excuseDeadLetters: boolean): string[] {
    const { roots, linearRuns, changedAt } = this.loads.get(mediaId)!;
    const isDead = (etl: Etl) =>
      excuseDeadLetters &&
      this.bus.deadLetters.some((row) => row.mediaId === mediaId && row.queue === etl.queue);
    const behind = this.etls.filter(
      (etl) =>
        etl.role === 'linear' &&
        etl.stage < stage &&
        (linearRuns.get(etl) ?? -1) < changedAt &&
        !isDead(etl),
    );
    return [...this.owed(roots, excuseDeadLetters).map(({ etl }) => etl), ...behind].map(
      ({ name }) => name,
    );
  }

  /** Checks a decision at the moment that it is committed. */
  judge(effect: Effect, media: MediaRecord) {
    const load = this.loads.get(media.id)!;
    if (effect.type === 'give-up') load.finishedAnyway = true;
    if (effect.type === 'start-stage' || effect.type === 'announce') {
      const what = `${effect.type === 'announce' ? 'type 42' : effect.stage} in pass ${media.pass}`;
      if (load.sendings.has(what)) throw new Violation('sent twice', what);
      load.sendings.add(what);
    }
    if (effect.type === 'start-stage') this.count(media.id, effect.queues.length, 0);
    // Work that an operator adds after the last snapshot is no part of this pass. It begins the next.
    const isAddition = (notice: Notice) =>
      notice.type === 'books' &&
      notice.mediaId === media.id &&
      (notice.sent ?? -notice.deadLetters!) > 0;
    if (this.bus.notices.some(isAddition)) return;
    // A verdict on the queues says itself that it cannot see a lost message.
    if (media.unordered && load.lostMessage) return;
    if (effect.type === 'start-stage') {
      const left = media.doubted ? [] : this.outstanding(media.id, effect.stage, true);
      if (left.length > 0) throw new Violation('stage started early', { effect, left });
    }
    if (effect.type === 'timeline' && effect.kind === 'finished') {
      const withErrors = media.state === 'complete-with-errors';
      if (withErrors && media.doubted && (load.finishedAnyway || load.harmed)) return;
      const left = this.outstanding(media.id, Infinity, withErrors);
      if (left.length > 0) throw new Violation('complete early', { media, left });
    }
  }

  /** Checks a load once everything has come to rest and every message has been read. */
  judgeEnd(media: MediaRecord) {
    const load = this.loads.get(media.id)!;
    if (media.byQueues && media.unordered && load.lostMessage) return;
    const troubled = load.harmed || load.finishedAnyway;
    const dead = this.bus.deadLetters.filter(
      (row) => row.mediaId === media.id && row.kind !== 'media-complete',
    );
    const withErrors = media.state === 'complete-with-errors';
    if (dead.length > 0 ? !withErrors : withErrors && !troubled)
      throw new Violation('wrong outcome', { media, dead: dead.length });
    const left = this.outstanding(media.id, Infinity, withErrors);
    if (left.length > 0 && !(withErrors && troubled))
      throw new Violation('complete early', { media, left });
    if (troubled || load.mayBeUnclear || media.unordered) return;
    if (media.pass > 1 + load.reopenings) throw new Violation('needless pass', media);
    const unplaced = this.etls.some((etl) => etl.role === 'completion' && etl.queue !== etl.name);
    if (unplaced && media.pass > 1) return;
    if (media.sent !== load.sent || media.received !== load.received)
      throw new Violation('wrong totals', { media, sent: load.sent, received: load.received });
  }
}
