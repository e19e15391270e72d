import { NIL_GUID } from '#codec';
import type { ModelBus, Row, Said, Sender } from '../model-bus.js';
import type { Dice } from './dice.js';
import { TICK_MS, type Etl, type Pipeline, type Task } from './pipeline.js';
import type { Truth } from './truth.js';

export interface World extends Pipeline {
  bus: ModelBus;
  dice: Dice;
  truth: Truth;
}

/**
 * A process's life. It yields between its transactions, which is where it may be killed or frozen.
 * It is `unwatched` while it has work in mind that nothing on the bus shows.
 */
export type Life = Generator<'working' | 'resting' | 'unwatched' | 'dies'>;

function voice({ bus, dice, truth }: World, etl: Etl, id: Sender) {
  const NONE = { sent: 0n, received: 0n };
  let [lifetime, sinceNew] = [NONE, NONE];
  const plus = (a, b) => ({ sent: a.sent + b.sent, received: a.received + b.received });
  const totals = new Map<string, { sent: bigint; received: bigint }>();
  const say = (said: Said) => bus.say(id, { stage: etl.stage, ...said });
  const terse = etl.terse && !etl.kit;
  let idle = false;
  return {
    begin(mediaId: string) {
      idle = false;
      sinceNew = NONE;
      say({ signal: 'new', mediaId, ...(etl.dialect === 'lifetime' && lifetime) });
    },
    ping: (mediaId: string) => say({ signal: 'ping', mediaId: terse ? NIL_GUID : mediaId }),
    rest() {
      if (!idle) say({ signal: 'idle' });
      idle = true;
    },
    report(mediaId: string, reallySent: number, received: number) {
      const sent = etl.hidesSent ? 0 : reallySent;
      const added = { sent: BigInt(sent), received: BigInt(received) };
      const total = plus(totals.get(mediaId) ?? NONE, added);
      [lifetime, sinceNew] = [plus(lifetime, added), plus(sinceNew, added)];
      const time = (BigInt(bus.now) + 11_644_473_600_000n) * 10_000n;
      const times = { sent: time, received: time };
      totals.set(mediaId, total);
      if (etl.role !== 'completion') truth.count(mediaId, sent, received);
      say({
        signal: 'progress',
        name: etl.name,
        mediaId: terse && dice.chance(0.5) ? NIL_GUID : mediaId,
        ...{ total, delta: added, lifetime, 'from-new': sinceNew, zeros: NONE, times }[etl.dialect],
      });
    },
  };
}

const put = (bus: ModelBus, task: Task) => bus.put(task.etl.queue, task.mediaId, { payload: task });

/** Some messages take longer than the timeout. */
const randomEffort = (dice: Dice) => (dice.chance(0.03) ? 30 : dice.between(0, 2));

/** A process on the kit: outputs, counts and acknowledgement are one transaction, under its claim. */
export function* kitLife(world: World, etl: Etl, id: Sender): Life {
  const { bus, dice, truth } = world;
  const worker = { ...id, name: etl.name, queue: etl.queue, stage: etl.stage, host: 'lab' };
  const says = voice(world, etl, id);
  bus.workers.push(worker);

  function* handle(row: Row, isOurs: () => boolean): Life {
    const task = truth.taskOf(row, etl);
    yield 'working';
    says.begin(task ? row.mediaId : NIL_GUID);
    if (task?.poison) yield 'dies';
    const unsent = () => task?.children.filter((child) => !truth.checkpointed.has(child)) ?? [];
    function commit(children: Task[], received: number) {
      for (const child of children) put(bus, child);
      for (const child of children) truth.checkpointed.add(child);
      if (task) says.report(row.mediaId, children.length, received);
    }
    for (let effort = randomEffort(dice); effort > 0; effort--) {
      yield 'working';
      if (!isOurs()) return;
      if (dice.chance(0.5)) says.ping(NIL_GUID);
      else if (task) commit(unsent().slice(0, 1), 0);
    }
    yield 'working';
    if (!isOurs()) return;
    bus.remove(row);
    commit(unsent(), 1);
    if (task) truth.finish(task);
  }

  for (;;) {
    const held = bus.claim(worker);
    if (held) yield* handle(held.row, () => bus.claims.get(held.row) === held.hold);
    else says.rest();
    yield held ? 'working' : 'resting';
  }
}

/** Another maker's process: every act is a transaction of its own, and nothing refuses a late one. */
export function* foreignLife(world: World, etl: Etl, id: Sender): Life {
  const { bus, dice, truth } = world;
  const says = voice(world, etl, id);
  for (;;) {
    const row = bus.take(etl.queue);
    if (!row) {
      says.rest();
      yield 'resting';
      continue;
    }
    if (etl.takesOutright) bus.remove(row);
    const task = truth.taskOf(row, etl);
    yield 'working';
    says.begin(row.mediaId);
    for (let effort = randomEffort(dice); effort > 0; effort--) {
      yield 'working';
      says.ping(row.mediaId);
    }
    // It may well count the message as received before it has sent what was in it.
    const early = dice.chance(0.3);
    if (early) says.report(row.mediaId, 0, 1);
    for (const child of task?.children ?? []) {
      yield 'working';
      put(bus, child);
      says.ping(row.mediaId);
    }
    if (task) truth.finish(task);
    yield 'working';
    says.report(row.mediaId, task?.children.length ?? 0, early ? 0 : 1);
    yield 'working';
    bus.remove(row);
    yield 'working';
  }
}

/** Another maker's loader, which no message started. It may say Idle for less than the settle time. */
export function* outsideLoad(world: World, task: Task, id: Sender): Life {
  const { bus, dice, truth, settings } = world;
  const says = voice(world, task.etl, id);
  says.begin(task.mediaId);
  for (const child of task.children) {
    yield 'working';
    if (dice.chance(0.4) && settings.settleMs > 2 * TICK_MS) {
      says.rest();
      for (const until = bus.now + settings.settleMs - TICK_MS; bus.now < until;) yield 'unwatched';
      says.begin(task.mediaId);
      for (let effort = dice.between(0, 30); effort > 0; effort--) {
        yield 'working';
        says.ping(task.mediaId);
      }
    }
    put(bus, child);
    yield 'working';
    says.report(task.mediaId, 1, 0);
  }
  truth.finish(task);
  yield 'working';
  says.rest();
}
