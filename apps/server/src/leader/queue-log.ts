import type { Bus, Sql } from '#bus';
import type { State } from '#monitor';
import { addDepths, type MeasuredQueue } from '../store/index.js';
import type { QueueMeasure } from './measure.js';
import { publish } from './site.js';

/** PostgreSQL's counts of rows come in bursts, up to some seconds late, so rates need a wide window. */
const RATE_WINDOW_MS = 15_000;

/** Turns each survey into what pages show, and keeps it for every node to read. */
export class QueueLog {
  private recent: {
    at: number;
    measures: Map<string, Pick<QueueMeasure, 'inserted' | 'deleted'>>;
  }[] = [];

  constructor(private readonly bus: Bus) {}

  async save(sql: Sql, measures: QueueMeasure[], state: State): Promise<void> {
    const { now } = state;
    while (this.recent.length > 1 && now - this.recent[0]!.at > RATE_WINDOW_MS) this.recent.shift();
    const live = [...state.processes.values()].filter(
      ({ state: phase }) => phase === 'busy' || phase === 'idle',
    );

    const queues = measures.map((measure): MeasuredQueue => {
      const { name, waiting, inFlight, claimed, estimated, bytes, unreadable } = measure;
      const measuredAt = new Date(now).toISOString();
      const consumers = live.filter(({ queue }) => queue === name);
      const outRate = this.rate(measure, 'deleted', now);
      const reported = consumers.reduce((sum, { rate }) => sum + rate, 0);
      // An ETL that Les does not know, or whose counts it cannot use, shows only by the rows that go.
      const workRate = Math.round(reported * 100) / 100 || (inFlight > claimed ? outRate : 0);
      return {
        name,
        role:
          name === this.bus.statusQueue
            ? 'status'
            : name === this.bus.maintenanceQueue
              ? 'maintenance'
              : 'work',
        waiting,
        inFlight,
        heldByUnknown: Math.max(inFlight - claimed, 0),
        estimated,
        inRate: this.rate(measure, 'inserted', now),
        outRate,
        workRate,
        oldestSeconds: measure.oldestSeconds ?? null,
        consumers: consumers.length,
        idleConsumers: consumers.filter(({ state: phase }) => phase === 'idle').length,
        bytes,
        unreadable: unreadable ? { ...unreadable, since: unreadable.since ?? measuredAt } : null,
        measuredAt,
      };
    });
    this.recent.push({
      at: now,
      measures: new Map(
        measures.map(({ name, inserted, deleted }) => [name, { inserted, deleted }]),
      ),
    });
    await publish(sql, 'queues', queues);
    await addDepths(
      sql,
      queues.filter(({ unreadable }) => !unreadable),
    );
  }

  private rate(measure: QueueMeasure, figure: 'inserted' | 'deleted', now: number): number {
    const oldest = this.recent.find(({ measures }) => measures.has(measure.name));
    if (!oldest || oldest.at >= now) return 0;
    const change = Math.max(measure[figure] - oldest.measures.get(measure.name)![figure], 0);
    return Math.round((change * 10_000) / (now - oldest.at)) / 10;
  }
}
