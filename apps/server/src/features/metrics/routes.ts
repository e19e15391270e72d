import { Gauge, Registry } from 'prom-client';
import { isOutage } from '#bus';
import { routes } from '#contract';
import type { Context, Endpoint } from '../../context/index.js';
import { Download, endpoint } from '../../http/index.js';
import { addBusGauges } from './gauges.js';
import { labelPool } from './label-pool.js';
import { readFigures, type Figures } from './store.js';

/** Inside the ten seconds for which Prometheus waits by default. */
const ANSWER_WITHIN_MS = 3000;

export function metricsRoutes({ bus, node, options }: Context, counters: Registry): Endpoint[] {
  const labels = { queue: labelPool(200), etl: labelPool(100) };
  const webhooks = (options.webhooks ?? []).map(({ name }) => name);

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

  return [endpoint(routes.getMetrics, scrape)];
}
