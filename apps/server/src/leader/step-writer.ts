import { addToTimeline, listInReport, type Sql } from '#bus';
import type { Context, Feature, Step } from '../context/index.js';
import { forgetDeletions } from '../store/index.js';
import { sortEffects } from './effects.js';
import type { QueueMeasure } from './measure.js';
import type { LeaderMode } from './mode.js';
import { QueueLog } from './queue-log.js';
import { saveOutcome, type Stamp } from './save.js';
import { publish, STAGE_TIMES, WAYS_FOUND } from './site.js';

/** Saves what a step changed and does its effects, in the caller's transaction. */
export class StepWriter {
  private readonly queueLog: QueueLog;

  constructor(
    { bus }: Context,
    private readonly features: Feature[],
    /** A replay has none, and so changes no bus. */
    private readonly mode?: LeaderMode,
  ) {
    this.queueLog = new QueueLog(bus);
  }

  async write(
    sql: Sql,
    decided: Omit<Step, 'effects'>,
    stamp: Stamp,
    measures?: QueueMeasure[],
  ): Promise<Step> {
    const { state, outcome } = decided;
    const effects = sortEffects(outcome.effects);
    const step = { ...decided, effects };
    await saveOutcome(sql, state, outcome, stamp);
    await addToTimeline(sql, effects.timeline);
    await forgetDeletions(sql, effects.timeline);
    await listInReport(sql, effects.omissions);
    if (effects.waysFound.length > 0) await publish(sql, WAYS_FOUND, state.waysFound);
    if (effects.stagesTimed.length > 0) await publish(sql, STAGE_TIMES, state.stageTimes);
    await this.mode?.changeBus(sql, effects.busChanges);
    if (measures) await this.queueLog.save(sql, measures, state);
    for (const feature of this.features) await feature.duringStep?.(sql, step);
    return step;
  }
}
