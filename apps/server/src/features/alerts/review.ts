import type { Sql } from '#bus';
import type { AlertKind } from '#contract';
import type { Step } from '../../context/index.js';
import { openAlerts, readDepotFolders, readQueues } from '../../store/index.js';
import * as causes from './causes.js';
import { addCleared, clear, raise, unacknowledge, type Cause } from './store/alerts.js';
import { deadLettersByQueue, mediaNames, stalledByCause, timedOutByName } from './store/facts.js';

/** Further causes get their alerts as these clear. */
const MAX_OPEN_PER_KIND = 50;

/**
 * Makes the open alerts match what the leader has saved. `catchingUp` is for a while after Les was
 * down, when a deep status queue is to be expected.
 */
export async function review(sql: Sql, { catchingUp }: { catchingUp: boolean }): Promise<void> {
  const open = await openAlerts(sql, { except: 'load-errors' });
  const wasCongested = (name: string): boolean =>
    open.some(({ kind, subject }) => kind === 'queue-congested' && subject === name);
  const queues = await readQueues(sql);
  const congested = queues
    .filter(({ name, role }) => !(catchingUp && role === 'status') || wasCongested(name))
    .filter((queue) => causes.isCongested(queue, wasCongested(queue.name)));
  const found: Partial<Record<AlertKind, Cause[]>> = {
    'etl-timed-out': (await timedOutByName(sql)).map(causes.etlTimedOut),
    'load-stalled': (await stalledByCause(sql)).map(causes.loadStalled),
    'dead-letters': (await deadLettersByQueue(sql)).map(causes.deadLetters),
    'queue-congested': congested.map(causes.queueCongested),
    'queue-unreadable': queues.flatMap(causes.queueUnreadable),
    'depot-space-low': (await readDepotFolders(sql)).flatMap(causes.depotSpaceLow),
  };

  for (const [kind, present] of Object.entries(found)) {
    const ofKind = open.filter((alert) => alert.kind === kind);
    const raised = new Set(ofKind.map(({ subject }) => subject));
    const lasting = present.filter(({ subject }) => raised.has(subject));
    const fresh = present.filter(({ subject }) => !raised.has(subject));
    const gone = ofKind.filter(
      (alert) => !lasting.some(({ subject }) => subject === alert.subject),
    );
    await clear(
      sql,
      gone.map(({ id }) => id),
    );
    await raise(sql, [...lasting, ...fresh].slice(0, MAX_OPEN_PER_KIND));
  }
}

/** Whoever acknowledged an ETL's earlier timeouts has not seen this one. */
export function noteTimeouts(sql: Sql, { effects }: Step): Promise<void> {
  return unacknowledge(
    sql,
    'etl-timed-out',
    effects.timedOut.map(({ name }) => name),
  );
}

/** In the step's own transaction, so that each finish gives exactly one alert. */
export async function noteFinishes(sql: Sql, { effects }: Step): Promise<void> {
  const finishes = effects.finished;
  if (finishes.length === 0) return;
  const names = await mediaNames(
    sql,
    finishes.map(({ mediaId }) => mediaId),
  );
  await addCleared(
    sql,
    finishes.map(({ mediaId, state }) =>
      causes.loadFinished(mediaId, names.get(mediaId) || mediaId, state !== 'complete'),
    ),
  );
}
