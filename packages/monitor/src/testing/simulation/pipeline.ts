import type { Settings } from '../../index.js';
import type { ModelBus } from '../model-bus.js';
import type { Dice } from './dice.js';

export const TICK_MS = 250;
export const TIMEOUT_TICKS = 12;

export interface Etl {
  name: string;
  queue: string;
  stage: number;
  role: 'loader' | 'streaming' | 'linear' | 'completion';
  kit: boolean;
  /** In the registry. Les cannot tell which queue one that is not serves. */
  declared: boolean;
  /** Deletes a row as it takes it, so that the bus shows nothing of what it is doing. */
  takesOutright: boolean;
  /** Never reports what it sent, so that the books balance with work still to do. */
  hidesSent: boolean;
  /** Its Pings and reports leave the media out. */
  terse: boolean;
  /** What its Sent and Received hold. */
  dialect: 'total' | 'delta' | 'lifetime' | 'from-new' | 'zeros' | 'times';
}

/** One piece of work. What it will lead to is fixed beforehand, and known only to the simulation. */
export interface Task {
  etl: Etl;
  mediaId: string;
  children: Task[];
  /** Kills whichever process of the kit takes it, until an operator retries it. */
  poison: boolean;
  doneAt: number | null;
}

export interface Pipeline {
  settings: Settings;
  etls: Etl[];
  /**
   * Whether messages can vanish without a trace. Then everyone reports what it sent, and nobody has
   * work done twice: no monitor could see such a loss behind a surplus of Received.
   */
  lossy: boolean;
  /** Some ETL counts in a way that Les is not told of, so it may say that it cannot tell. */
  untold: boolean;
}

export function randomPipeline(dice: Dice): Pipeline {
  const foreignShare = dice.pick([0, 0, 0.5, 1]);
  const lossy = dice.chance(0.4);
  const counts = dice.pick(['total', 'delta', 'auto', 'auto'] as const);
  // No monitor could see a loss without counts, or tell it from a way of counting that it only guesses.
  const dialects = lossy
    ? (['total', 'delta', 'lifetime'] as const)
    : (['total', 'delta', 'lifetime', 'from-new', 'zeros', 'times'] as const);
  const countsByEtl: Settings['countsByEtl'] = {};
  let untold = false;
  function etl(role: Etl['role'], index: number, stage: number): Etl {
    const kit = !dice.chance(foreignShare);
    const name = `${role}${index}`;
    const declared = kit || role === 'linear' || dice.chance(0.6);
    // A handler of type 42 that Les cannot place may be counted as work, which is a surplus too.
    const placed = declared || (role === 'completion' && lossy) || dice.chance(0.5);
    const queue = placed ? name : `for ${name}`;
    const takesOutright = !kit && lossy && dice.chance(0.6);
    const hidesSent = !kit && !lossy && dice.chance(0.4);
    const terse = dice.chance(0.4);
    const dialect = kit ? 'total' : counts === 'auto' ? dice.pick([...dialects]) : counts;
    if (
      counts === 'auto' &&
      (dialect === 'delta' || dialect === 'lifetime') &&
      (lossy || dice.chance(0.5))
    )
      countsByEtl[name] = dialect;
    else untold ||= counts === 'auto' && dialect !== 'total';
    return { name, queue, stage, role, kit, declared, takesOutright, hidesSent, terse, dialect };
  }
  const etls = [
    etl('loader', 0, 1),
    ...dice.some(1, 4, (index) => etl('streaming', index, dice.between(2, 5))),
    ...dice.some(0, 3, (index) => etl('linear', index, dice.pick([100, 100, 150, 200]))),
    ...dice.some(0, 1, (index) => etl('completion', index, 255)),
  ];
  return {
    lossy,
    untold,
    etls,
    settings: {
      etlTimeoutMs: TIMEOUT_TICKS * TICK_MS,
      etlTimeoutsMs: {},
      settleMs: dice.pick([0, 1, 4]) * TICK_MS,
      counts,
      countsByEtl,
      finishStalledAfterMs: dice.chance(0.1) ? 8 * TICK_MS : null,
    },
  };
}

export function setUpBus(bus: ModelBus, { etls }: Pipeline) {
  for (const { name, queue, stage, role, declared } of etls) {
    bus.queues.add(queue);
    const mode = role === 'linear' ? 'linear' : 'streaming';
    if (declared)
      bus.site.registry.push({ name, queue, stage, mode, routeId: 0, ownLoadsOnly: false });
    if (role !== 'completion') continue;
    bus.site.completionQueues.push(queue);
    bus.site.workFreeQueues.push(queue);
  }
}

/** A task's children go to any streaming ETL, earlier ones too, as an archive's members do. */
export function randomTask(dice: Dice, etls: Etl[], etl: Etl, mediaId: string, depth = 0): Task {
  const streaming = etls.filter(({ role }) => role === 'streaming');
  const child = () => randomTask(dice, etls, dice.pick(streaming), mediaId, depth + 1);
  const children = dice.some(0, [4, 2, 1, 0][depth]!, child);
  return { etl, mediaId, children, poison: etl.kit && dice.chance(0.02), doneAt: null };
}
