import { Counter, Registry } from 'prom-client';
import type { Context, Feature } from '../../context/index.js';
import { metricsRoutes } from './routes.js';

export function metrics(context: Context): Feature {
  const counters = new Registry();
  const counter = (name: string, help: string, ...labelNames: string[]): Counter =>
    new Counter({ name: `les_${name}_total`, help, labelNames, registers: [counters] });
  const timeouts = counter('etl_timeouts', 'ETL processes that this node timed out.');
  const finishes = counter('loads_finished', 'Loads that this node finished, by outcome.', 'state');
  for (const state of ['complete', 'complete-with-errors']) finishes.inc({ state }, 0);
  return {
    endpoints: metricsRoutes(context, counters),
    afterStep({ effects }) {
      timeouts.inc(effects.timedOut.length);
      for (const { state } of effects.finished) finishes.inc({ state });
    },
  };
}
