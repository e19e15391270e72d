import { isUnfinished, type OrderedStatus } from '../../index.js';
import { ModelBus } from '../model-bus.js';
import { ModelLeader, type Lag } from '../model-leader.js';
import { MONITORS, type Monitor } from '../weakenings.js';
import { outsideLoad, type World } from './actors.js';
import { Crew } from './crew.js';
import { dice as seeded } from './dice.js';
import {
  randomPipeline,
  randomTask,
  setUpBus,
  TICK_MS,
  TIMEOUT_TICKS,
  type Etl,
  type Task,
} from './pipeline.js';
import { Truth, Violation } from './truth.js';

/** With every process at rest, Les has this long to finish each load or call it stalled. */
const PATIENCE_TICKS = 6 * TIMEOUT_TICKS;
const MAX_TICKS = 3000;

/** One random pipeline, through a storm of faults and the calm after it. */
class Run {
  private readonly world: World;
  private readonly crew: Crew;
  private readonly les: ModelLeader;
  private readonly switchedOff: Etl[] = [];
  private leaderless = 0;
  /** For how long the leader reads only a random share of the status messages. */
  private readonly backlog = { ticks: 0, share: 0 };
  private ticks = 0;

  constructor(
    seed: number,
    monitor: Monitor,
    private readonly saw: (event: string) => void,
  ) {
    const dice = seeded(seed);
    const pipeline = randomPipeline(dice);
    const bus = new ModelBus();
    setUpBus(bus, pipeline);
    for (const queue of bus.queues) if (dice.chance(0.1)) bus.sampled.add(queue);
    this.world = { ...pipeline, bus, dice, truth: new Truth(bus, dice, pipeline.etls) };
    this.crew = new Crew(this.world);
    this.les = new ModelLeader(bus, pipeline.settings, monitor);
    for (const etl of pipeline.etls) {
      if (dice.chance(0.03)) this.switchedOff.push(etl);
      else dice.some(1, 2, () => this.crew.start(etl));
    }
  }

  play() {
    const { dice, truth } = this.world;
    const starts = dice.some(1, 3, () => dice.between(0, 20));
    const severity = dice.pick([0, 0.1, 0.3, 0.6]);
    for (let tick = 0, end = dice.between(21, 70); tick < end; tick++) {
      for (const start of starts) if (start === tick) this.startLoad();
      if (dice.chance(severity)) this.fault();
      if (dice.chance(0.05)) this.operate();
      this.tick(this.randomLag(severity));
    }
    this.comeToRest();
    for (const media of this.unfinished()) {
      this.saw(`stalled: ${media.diagnosis?.code}`);
      if (this.switchedOff.length === 0 && !truth.mayStall(media))
        throw new Violation('stalled for nothing', media);
    }

    for (const etl of this.switchedOff.splice(0)) this.crew.start(etl);
    for (const mediaId of truth.loads.keys()) if (dice.chance(0.5)) this.retry(mediaId);
    this.comeToRest();
    for (let tries = 0; this.unfinished().length > 0; tries++) {
      const [media] = this.unfinished();
      if (tries > 6) throw new Violation('cannot be finished', media);
      if (!truth.mayStall(media!)) throw new Violation('stalled for nothing', media);
      this.finishAnyway(media!.id);
      this.comeToRest();
    }
    for (const media of this.les.media.values()) {
      truth.judgeEnd(media);
      this.saw(media.state);
      if (media.byQueues) this.saw('ended on the queues');
      if (media.pass > 1) this.saw('later pass');
    }
  }

  private unfinished() {
    return [...this.les.media.values()].filter(isUnfinished);
  }

  private send(task: Task) {
    const { bus, truth } = this.world;
    bus.send(task.etl.queue, task.mediaId, { payload: task });
    truth.count(task.mediaId, 1, 0);
  }

  private startLoad() {
    const { bus, dice, etls, truth } = this.world;
    const mediaId = `aaaaaaaa-0000-4000-8000-00000000000${truth.loads.size + 1}`;
    const task = randomTask(dice, etls, etls[0]!, mediaId);
    truth.add(task);
    truth.loads.get(mediaId)!.mayBeUnclear = this.world.untold;
    if (!task.etl.kit && dice.chance(0.7))
      return this.crew.start(task.etl, (id) => outsideLoad(this.world, task, id));
    bus.notices.push({ type: 'load', mediaId, routeId: 0 });
    this.send(task);
  }

  private fault() {
    const { bus, dice, truth, lossy } = this.world;
    const kind = dice.pick(['kill', 'kill', 'freeze', 'freeze', 'leader', 'outage', 'loss']);
    if (kind === 'kill' || kind === 'freeze') {
      const target = dice.chance(0.7) ? 'working' : 'resting';
      const member = dice.pick(this.crew.living.filter(({ doing }) => doing === target));
      if (!member) return;
      this.crew[kind](member);
    } else if (kind === 'leader') {
      this.leaderless = dice.pick([0, 0, 2, 2 * TIMEOUT_TICKS]);
      this.les.replace();
    } else if (kind === 'outage') {
      if (this.crew.living.some(({ doing }) => doing === 'unwatched')) return;
      bus.now += dice.between(1, 10 * TIMEOUT_TICKS) * TICK_MS;
      // A database that only hangs gives the leader no error to notice.
      if (dice.chance(0.5)) this.les.replace();
    } else {
      const row = dice.pick(bus.rows.filter(({ held, kind }) => !held && kind === 'file'));
      if (!lossy || !row) return;
      bus.remove(row);
      Object.assign(truth.loads.get(row.mediaId)!, { harmed: true, lostMessage: true });
    }
    this.saw(kind);
  }

  /** What an operator might do at any moment. */
  private operate() {
    const { dice, etls, truth } = this.world;
    const media = dice.pick([...this.les.media.values()]);
    if (!media) return;
    if (dice.chance(0.6)) return this.retry(media.id);
    if (media.state === 'stalled') return this.finishAnyway(media.id);
    const task = randomTask(dice, etls, etls[1]!, media.id, 2);
    truth.add(task);
    this.send(task);
  }

  private retry(mediaId: string) {
    const { bus, truth, lossy } = this.world;
    const load = truth.loads.get(mediaId)!;
    for (const { payload } of bus.deadLetters.filter((row) => row.mediaId === mediaId)) {
      if (payload) (payload as Task).poison = false;
      load.reopenings++;
      this.saw('dead letter retried');
    }
    bus.retryDeadLetters(mediaId);
    if (this.les.media.get(mediaId)?.state !== 'stalled' || lossy) return;
    load.harmed ||= bus.workOf(mediaId).some((row) => row.held && !bus.claims.has(row));
    bus.releaseUnowned(mediaId);
  }

  private finishAnyway(mediaId: string) {
    const load = this.world.truth.loads.get(mediaId)!;
    load.finishedAnyway = load.harmed = true;
    this.world.bus.finishAnyway(mediaId, 'night-shift');
  }

  private randomLag(severity: number): Lag {
    const { dice } = this.world;
    const { backlog } = this;
    // It hurts most when the message that goes unread is the one that ends a silence.
    const awkward = this.crew.living.some(({ doing }) => doing === 'unwatched');
    if (backlog.ticks <= 0 && dice.chance(awkward ? 0.4 : 0.05 + severity / 4)) {
      backlog.ticks = dice.pick([1, 3, 8, 2 * TIMEOUT_TICKS]);
      backlog.share = dice.pick([0, 0.1, 0.5, 0.9]);
    }
    const read = (unread: OrderedStatus[]) => unread.filter(() => dice.chance(backlog.share));
    return {
      read: backlog.ticks-- > 0 ? read : undefined,
      slowSurvey: dice.chance(0.5),
      slowProof: dice.chance(severity),
      oldHolds: dice.chance(0.3),
    };
  }

  private tick(lag?: Lag) {
    const { bus, truth } = this.world;
    if (++this.ticks > MAX_TICKS) throw new Violation('never ends', this.unfinished());
    bus.now += TICK_MS;
    this.crew.tick();
    if (this.leaderless-- > 0) return;
    for (const effect of this.les.step(lag)) {
      if (effect.type === 'timed-out') {
        this.saw('timeout');
        if (!this.crew.everyone[effect.pid - 1]!.failed)
          throw new Violation('healthy process timed out', effect);
      } else if ('mediaId' in effect) {
        truth.judge(effect, this.les.media.get(effect.mediaId)!);
      }
    }
  }

  /** Runs without faults until no process has anything to do, and no load is merely loading. */
  private comeToRest() {
    const { bus, truth } = this.world;
    for (let calm = 0; calm < 3 || !this.isDecided(calm);) {
      this.tick();
      calm = this.crew.isResting && this.leaderless < 0 && bus.claims.size === 0 ? calm + 1 : 0;
    }
    for (const [mediaId, { harmed }] of truth.loads) {
      // A loader that was killed before its first word leaves nothing to be seen.
      if (!this.les.media.has(mediaId) && !harmed && this.crew.everyone.every((m) => !m.failed))
        throw new Violation('never seen', mediaId);
    }
  }

  private isDecided(calm: number) {
    const unfinished = this.unfinished();
    if (calm < PATIENCE_TICKS) return unfinished.length === 0;
    const loading = unfinished.find(({ state }) => state === 'loading');
    if (!loading) return true;
    if (this.world.settings.finishStalledAfterMs !== null && calm < 4 * PATIENCE_TICKS)
      return false;
    throw new Violation('neither finished nor stalled', loading);
  }
}

export interface Findings {
  violations: { seed: number; rule: string; message: string }[];
  /** How often each fault and each outcome came up. */
  seen: Record<string, number>;
}

/** Plays the seeds from `first` on. It stops early once `enough` accepts a violation. */
export function simulate(
  monitor: keyof typeof MONITORS,
  first: number,
  count: number,
  enough = (_rule: string) => true,
): Findings {
  const { violations, seen }: Findings = { violations: [], seen: {} };
  for (let seed = first; seed < first + count; seed++) {
    try {
      new Run(seed, MONITORS[monitor], (event) => (seen[event] = (seen[event] ?? 0) + 1)).play();
    } catch (error) {
      if (!(error instanceof Violation)) throw new Error(`Seed ${seed} threw`, { cause: error });
      violations.push({ seed, rule: error.rule, message: error.message });
      if (enough(error.rule)) break;
    }
  }
  return { violations, seen };
}
