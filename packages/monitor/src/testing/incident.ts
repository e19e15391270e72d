import { percentOf, processKey, type RegisteredEtl, type Settings } from '../index.js';
import { ModelBus, type Said } from './model-bus.js';
import { ModelLeader, type Lag } from './model-leader.js';

export const PHONE = 'aaaaaaaa-0000-4000-8000-000000000001';
export const LAPTOP = 'aaaaaaaa-0000-4000-8000-000000000002';

export const SETTINGS: Settings = {
  etlTimeoutMs: 120_000,
  etlTimeoutsMs: {},
  settleMs: 2000,
  counts: 'total',
  finishStalledAfterMs: null,
};

const STEP_MS = 500;

/** A bus, a leader and a clock with which to tell the story of an incident. Times are in seconds. */
export function incident(settings: Partial<Settings> = {}) {
  const bus = new ModelBus();
  const les = new ModelLeader(bus, { ...SETTINGS, ...settings });
  const start = bus.now;
  let pids = 0;
  les.step();

  /** Lets Les work until then. `meanwhile` happens before each of its steps. */
  function at(seconds: number, meanwhile?: () => void, lag?: Lag) {
    while (bus.now < start + seconds * 1000) {
      bus.now += STEP_MS;
      meanwhile?.();
      les.step(lag);
    }
  }

  function declare(name: string, stage: number, more: Partial<RegisteredEtl> = {}) {
    const entry = {
      name,
      queue: name,
      stage,
      mode: 'streaming',
      routeId: 0,
      ownLoadsOnly: false,
    } as const;
    bus.queues.add(name);
    if (!bus.site.registry.some((etl) => etl.name === name))
      bus.site.registry.push({ ...entry, ...more });
  }

  /** A process of another maker, which says only what the story has it say. */
  function foreign(name: string, stage: number, etlId = `${name}-${pids}`) {
    const id = { etlId, pid: ++pids };
    const says = (signal: Said['signal'], more: Partial<Said> = {}) =>
      bus.say(id, { signal, ...more });
    return {
      id,
      says,
      begins: (mediaId = PHONE) => says('new', { mediaId, stage }),
      reports: ({ sent = 0, received = 0 }: Record<string, number | bigint>, mediaId = PHONE) =>
        says('progress', { name, stage, mediaId, sent: BigInt(sent), received: BigInt(received) }),
      state: () => les.state.processes.get(processKey(id))?.state,
      rate: () => les.state.processes.get(processKey(id))?.rate,
    };
  }

  /** A process on the kit, whose queue has its name. */
  function kit(name: string, stage: number, more?: Partial<RegisteredEtl>) {
    declare(name, stage, more);
    const process = foreign(name, stage);
    const worker = { ...process.id, name, queue: name, stage, host: 'lab' };
    bus.workers.push(worker);
    const totals: Record<string, { sent: number; received: number }> = {};
    let held: ReturnType<ModelBus['claim']>;
    const claims = (subject?: string) => void (held = bus.claim(worker, subject));
    /** Commits outputs to these queues, and with `received` the acknowledgement too. */
    function commit(queues: string[], received: number) {
      const { row } = held!;
      for (const queue of queues) bus.put(queue, row.mediaId);
      if (received) bus.remove(row);
      const total = (totals[row.mediaId] ??= { sent: 0, received: 0 });
      total.sent += queues.length;
      if (row.kind !== 'media-complete') total.received += received;
      process.reports(total, row.mediaId);
      if (received) process.says('idle');
    }
    return {
      ...process,
      claims,
      checkpoints: (...queues: string[]) => commit(queues, 0),
      finishes: (...queues: string[]) => commit(queues, 1),
      /** Does one message, if there is one, and sends one to each of these queues. */
      handles(...queues: string[]) {
        claims();
        if (held) commit(queues, 1);
      },
    };
  }

  return {
    bus,
    les,
    at,
    declare,
    foreign,
    kit,
    /** Time passes with no leader, and then a new one starts from what was saved. */
    downUntil(seconds: number) {
      bus.now = start + seconds * 1000;
      les.replace();
    },
    /** As it was saved, which is what the API shows. */
    media: (id = PHONE) => ({ ...les.media.get(id)!, percent: percentOf(les.media.get(id)!) }),
    effects: (type: string) => les.effects.filter((effect) => effect.type === type),
    timeline: () =>
      les.effects.flatMap((effect) => (effect.type === 'timeline' ? effect.kind : [])),
  };
}
