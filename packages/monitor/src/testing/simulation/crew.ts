import type { Sender } from '../model-bus.js';
import { foreignLife, kitLife, type Life, type World } from './actors.js';
import { TIMEOUT_TICKS, type Etl } from './pipeline.js';

export interface Member extends Sender {
  etl: Etl;
  life: Life;
  doing: 'working' | 'resting' | 'unwatched';
  /** Ticks until it thaws. */
  frozen: number;
  /** Whether it has ever been killed or frozen. No other process may be timed out. */
  failed: boolean;
}

/** The ETL processes, and whoever starts them again. */
export class Crew {
  readonly everyone: Member[] = [];
  living: Member[] = [];
  private restarts: { etl: Etl; etlId?: string; ticks: number }[] = [];

  constructor(private readonly world: World) {}

  start(etl: Etl, live?: (id: Sender) => Life, etlId = `etl-${this.everyone.length}`) {
    const id = { etlId, pid: this.everyone.length + 1 };
    const life = live?.(id) ?? (etl.kit ? kitLife : foreignLife)(this.world, etl, id);
    const member: Member = { ...id, etl, life, doing: 'resting', frozen: 0, failed: false };
    this.everyone.push(member);
    this.living.push(member);
  }

  get isResting() {
    return (
      this.restarts.length === 0 &&
      this.living.every(({ doing, frozen }) => doing === 'resting' && frozen === 0)
    );
  }

  freeze(member: Member) {
    this.fail(member);
    member.frozen = this.world.dice.between(1, 3 * TIMEOUT_TICKS);
  }

  kill(member: Member) {
    const { bus, dice } = this.world;
    const { etl, etlId, pid } = member;
    this.fail(member);
    this.living = this.living.filter((other) => other !== member);
    const ticks = dice.between(1, 2 * TIMEOUT_TICKS);
    // Another maker's process may keep its ETL_ID through a restart.
    this.restarts.push({ etl, ticks, etlId: !etl.kit && dice.chance(0.5) ? etlId : undefined });
    if (!etl.kit || dice.chance(0.5)) return;
    // Its supervisor noticed.
    const crashed = [...bus.claims.values()].some((hold) => hold.etlId === etlId);
    bus.takeBack(member);
    bus.notices.push({ type: 'exit', etlId, pid, crashed });
  }

  /** Each process gets on by a transaction or a few, in a random order. */
  tick() {
    const { dice } = this.world;
    for (const restart of this.restarts)
      if (--restart.ticks === 0) this.start(restart.etl, undefined, restart.etlId);
    this.restarts = this.restarts.filter(({ ticks }) => ticks > 0);
    const awake = this.living.filter((member) => member.frozen === 0 || --member.frozen === 0);
    while (awake.length > 0) {
      const index = dice.between(0, awake.length - 1);
      if (!this.advance(awake[index]!) || dice.chance(0.4)) awake.splice(index, 1);
    }
  }

  /** Returns whether it could go straight on. */
  private advance(member: Member) {
    const { done, value } = member.life.next();
    if (done) this.living = this.living.filter((other) => other !== member);
    else if (value === 'dies') this.kill(member);
    else member.doing = value;
    return value === 'working';
  }

  private fail(member: Member) {
    member.failed = true;
    if (member.etl.kit || member.doing === 'resting') return;
    for (const load of this.world.truth.loads.values()) load.harmed = true;
  }
}
