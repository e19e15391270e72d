import { Gauge, type Registry } from 'prom-client';
import { alertKind, type Queue } from '#contract';
import { OTHER } from './label-pool.js';
import type { Count, Figures } from './store.js';

export type Labels = Record<'queue' | 'etl', (name: string) => string>;

const MEDIA_STATES = ['loading', 'stalled', 'complete', 'complete-with-errors'];
const ETL_STATES = ['busy', 'idle', 'timed-out'];

/** An unreadable queue has no series of depth, so that it is not taken for empty. */
const QUEUE_GAUGES: [name: string, help: string, read: (queue: Queue) => number | null][] = [
  ['waiting_messages', 'Messages that wait in a queue.', (q) => (q.unreadable ? null : q.waiting)],
  ['in_flight_messages', 'Messages that an ETL holds.', (q) => (q.unreadable ? null : q.inFlight)],
  ['consumers', 'Live processes known to serve a queue.', ({ consumers }) => consumers],
  ['paused', '1 if a queue is paused.', ({ paused }) => Number(paused)],
  ['unreadable', '1 if Les cannot read a queue.', ({ unreadable }) => (unreadable ? 1 : 0)],
  ['size_bytes', 'The size of a queue on disk.', ({ bytes }) => bytes],
];

/** These cannot be added up, and have no series while they are unknown. */
const QUEUE_TIMES: [name: string, help: string, read: (queue: Queue) => number | null][] = [
  [
    'oldest_message_seconds',
    'How long the oldest waiting message has waited.',
    ({ waiting, oldestSeconds, unreadable }) => (waiting === 0 && !unreadable ? 0 : oldestSeconds),
  ],
  [
    'drain_seconds',
    'How long a queue takes to empty if nothing is added.',
    ({ drainSeconds }) => drainSeconds,
  ],
];

const countOf = (counts: Count[], matches: (count: Count) => boolean): number =>
  counts.filter(matches).reduce((sum, { count }) => sum + count, 0);

/** Adds the figures of the whole bus. A state that nothing is in reads 0, so that rules can rely on it. */
export function addBusGauges(
  registry: Registry,
  figures: Figures,
  labels: Labels,
  webhooks: string[],
): void {
  const gauge = (name: string, help: string, ...labelNames: string[]): Gauge =>
    new Gauge({ name: `les_${name}`, help, labelNames, registers: [registry] });

  if (figures.lag !== null) {
    gauge('status_lag_seconds', 'Time since every status message had been read.').set(
      Math.max(figures.lag, 0),
    );
  }
  const media = gauge('media', 'Media, by the state of their load.', 'state');
  for (const state of MEDIA_STATES)
    media.set(
      { state },
      countOf(figures.media, (each) => each.state === state),
    );

  const processes = gauge('etl_processes', 'ETL processes, by ETL and state.', 'etl', 'state');
  for (const { name, state: actual, count } of figures.processes) {
    for (const state of ETL_STATES)
      processes.inc({ etl: labels.etl(name), state }, state === actual ? count : 0);
  }

  for (const [name, help, read] of QUEUE_GAUGES) {
    const metric = gauge(`queue_${name}`, help, 'queue');
    for (const queue of figures.queues) {
      const value = read(queue);
      if (value !== null) metric.inc({ queue: labels.queue(queue.name) }, value);
    }
  }
  for (const [name, help, read] of QUEUE_TIMES) {
    const metric = gauge(`queue_${name}`, help, 'queue');
    for (const each of figures.queues) {
      const [queue, seconds] = [labels.queue(each.name), read(each)];
      if (queue !== OTHER && seconds !== null) metric.set({ queue }, seconds);
    }
  }
  const free = gauge('depot_free_bytes', 'Free space on the disk of a depot folder.', 'folder');
  const size = gauge('depot_disk_bytes', 'The size of the disk of a depot folder.', 'folder');
  for (const { path: folder, space } of figures.depotFolders) {
    if (!space) continue;
    free.set({ folder }, space.freeBytes);
    size.set({ folder }, space.totalBytes);
  }
  const deadLetters = gauge(
    'dead_letters',
    'Dead letters, by the queue that they came from.',
    'queue',
  );
  for (const { name } of figures.queues) deadLetters.inc({ queue: labels.queue(name) }, 0);
  for (const { name, count } of figures.deadLetters)
    deadLetters.inc({ queue: labels.queue(name) }, count);

  const alerts = gauge(
    'open_alerts',
    'Open alerts, acknowledged and silenced ones included.',
    'kind',
  );
  for (const kind of alertKind.exclude(['load-finished', 'database-unreachable']).options) {
    alerts.set({ kind }, figures.alerts.filter((alert) => alert.kind === kind).length);
  }
  const outbox = gauge('webhook_pending_events', 'Events that wait for a webhook.', 'webhook');
  for (const webhook of webhooks)
    outbox.set(
      { webhook },
      countOf(figures.outbox, ({ name }) => name === webhook),
    );
}
