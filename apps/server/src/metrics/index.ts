import { Counter, Gauge, Registry } from 'prom-client';
import { isOutage } from '#bus';
import { routes } from '#contract';
import type { Context, Feature } from '../context.js';
import { Download, endpoint } from '../http/endpoint.js';
import { addBusGauges } from './gauges.js';
import { labelPool } from './label-pool.js';
import { readFigures, type Figures } from './store.js';

/** Inside the ten seconds for which Prometheus waits by default. */
const ANSWER_WITHIN_MS = 3000;

export function metrics({ bus, node, options }: Context): Feature {
  const labels = { queue: labelPool(200), etl: labelPool(100) };
  const webhooks = (options.webhooks ?? []).map(({ name }) => name);
  const counters = new Registry();
  const counter = (name: string, help: string, ...labelNames: string[]): Counter =>
    new Counter({ name: `les_${name}_total`, help, labelNames, registers: [counters] });
  const timeouts = counter('etl_timeouts', 'ETL processes that this node timed out.');
  const finishes = counter('loads_finished', 'Loads that this node finished, by outcome.', 'state');
  for (const state of ['complete', 'complete-with-errors']) finishes.inc({ state }, 0);

  /** In an outage the bus's figures are left out, since old ones would look live. */
  async function tryToRead(): Promise<Figures | undefined> {
    if (!node.prepared) return undefined;
    return readFigures(bus.db.within(ANSWER_WITHIN_MS)).catch((error: unknown) => {
      if (!isOutage(error)) throw error;
      return undefined;
    });
  }

  async function scrape(): Promise<Download> {
    const figures = await tryToRead();
    const registry = Registry.merge([counters]);
    const set = (name: string, help: string, value: number, given = {}): void =>
      new Gauge({ name, help, labelNames: Object.keys(given), registers: [registry] }).set(
        given,
        value,
      );
    set('les_build_info', 'The version of this node.', 1, { version: node.version });
    set('les_leader', '1 if this node is the leader.', Number(node.leader));
    set('les_database_up', '1 if the database answered this scrape.', figures ? 1 : 0);
    set(
      'process_resident_memory_bytes',
      'Resident memory size in bytes.',
      process.memoryUsage.rss(),
    );
    if (figures) addBusGauges(registry, figures, labels, webhooks);
    return new Download(registry.contentType, [await registry.metrics()]);
  }

  return {
    name: 'metrics',
    endpoints: [endpoint(routes.getMetrics, scrape)],
    afterStep({ outcome }) {
      for (const effect of outcome.effects) {
        if (effect.type === 'timed-out') timeouts.inc();
        else if (effect.type === 'finished') finishes.inc({ state: effect.state });
      }
    },
  };
}
