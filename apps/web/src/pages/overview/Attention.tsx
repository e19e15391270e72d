import { plural } from '#base';
import type { EtlProcess } from '#contract';
import { AcknowledgeButton } from '../../domain/alerts/AcknowledgeButton.js';
import { AlertCallout } from '../../domain/alerts/AlertCallout.js';
import { needsAttention } from '../../domain/alerts/alert-display.js';
import { MediaLink } from '../../domain/media/MediaLink.js';
import { SuggestedActions } from '../../domain/media/SuggestedActions.js';
import { formatCount } from '../../format/numbers.js';
import { useOpenAlerts, useWebhooks } from '../../queries/alerts.js';
import { useProcesses } from '../../queries/etls.js';
import { useUnfinishedMedia } from '../../queries/media.js';
import { useQueues } from '../../queries/queues.js';
import { useFiguresAreOld, useStatus } from '../../queries/status.js';
import { ButtonLink } from '../../ui/Button.js';
import { Callout } from '../../ui/Callout.js';
import { EndedWithErrors } from './EndedWithErrors.js';

const MOST_STALLED = 3;
const MOST_WITH_ERRORS = 3;
const MOST_NAMED = 3;
const MOST_ALERTS = 2;
/** The other kinds are shown from the figures themselves, for as long as they are true. */
const ALERT_KINDS = ['no-leader', 'queue-unreadable', 'depot-space-low', 'queue-congested'];

function WhichTimedOut({ timedOut }: { timedOut: EtlProcess[] }) {
  if (timedOut.length === 0) return '.';
  const names = new Set(
    timedOut.map(({ name, host }) => (name || 'an unnamed ETL') + (host ? ` on ${host}` : '')),
  );
  const named = [...names].slice(0, MOST_NAMED).join(', ');
  return (
    <>
      : {names.size > MOST_NAMED ? `${named} and others` : named}.{' '}
      {timedOut.every(({ kit }) => kit) && (
        <span className="muted">Les takes back the work in hand.</span>
      )}
    </>
  );
}

/** What needs a person, each in a sentence with the button that deals with it. */
export function Attention({ wall }: { wall: boolean }) {
  const counts = useStatus(({ media, etls, deadLetters, alerts }) => ({
    alerts: alerts.waiting,
    stalled: media.stalled,
    timedOut: etls.timedOut,
    deadLetters,
  }));
  const old = useFiguresAreOld();
  const stalled = (useUnfinishedMedia().data ?? [])
    .filter(({ state }) => state === 'stalled')
    .slice(0, MOST_STALLED);
  const paused = (useQueues().data ?? []).filter((queue) => queue.paused);
  const unnamed = counts.stalled - stalled.length;
  const openAlerts = useOpenAlerts();
  const open = openAlerts.data ?? [];
  const withErrors = open.filter((alert) => alert.kind === 'load-errors' && needsAttention(alert));
  const timeouts = open.filter(({ kind }) => kind === 'etl-timed-out');
  const seenTo = timeouts.filter((alert) => !needsAttention(alert));
  const timedOutCount = seenTo.reduce(
    (left, { count }) => Math.max(left - count, 0),
    counts.timedOut,
  );
  const timedOut = (useProcesses().data ?? []).filter(
    ({ state, name }) => state === 'timed-out' && !seenTo.some(({ subject }) => subject === name),
  );
  // Without the list, any of them may be a load that ended with errors.
  const unread = openAlerts.data ? 0 : counts.alerts;
  const alerts = open
    .filter((alert) => ALERT_KINDS.includes(alert.kind) && needsAttention(alert))
    .sort((a, b) => ALERT_KINDS.indexOf(a.kind) - ALERT_KINDS.indexOf(b.kind));
  const failing = (useWebhooks().data?.items ?? []).filter(
    ({ error, pending }) => error && pending,
  );
  const listed = paused.length + alerts.length + failing.length + withErrors.length + unread;
  const calm = counts.stalled + timedOutCount + counts.deadLetters + listed === 0;
  const see = (to: string, text: string) => (
    <ButtonLink compact to={to}>
      {text}
    </ButtonLink>
  );

  return (
    <section className="attention" aria-label="What needs you" data-calm={calm}>
      {calm && (
        <Callout tone={old ? 'quiet' : 'good'}>
          <strong>{old ? 'Nothing needed you when Les last heard.' : 'Nothing needs you.'}</strong>{' '}
          <span className="muted">
            No load is stalled, no message is set aside, and no error or timeout waits to be
            acknowledged.
          </span>
        </Callout>
      )}
      {stalled.map((media) => (
        <Callout key={media.id} tone="bad" actions={<SuggestedActions media={media} />}>
          <strong>
            <MediaLink id={media.id} name={media.name} /> is stalled.
          </strong>{' '}
          {media.diagnosis?.text}
        </Callout>
      ))}
      {unnamed > 0 && (
        <Callout tone="bad" actions={see('/loads?state=stalled', 'See stalled loads')}>
          <strong>
            {formatCount(unnamed)} {stalled.length > 0 && 'more '}
            {unnamed === 1 ? 'load is' : 'loads are'} stalled.
          </strong>
        </Callout>
      )}
      {timedOutCount > 0 && (
        <Callout
          tone="bad"
          actions={
            <>
              {see('/etls?state=timed-out', 'See which')}
              {timeouts.length > seenTo.length && (
                <AcknowledgeButton alerts={timeouts.filter(needsAttention)} about="the timeouts" />
              )}
            </>
          }
        >
          <strong>
            {plural(timedOutCount, 'ETL process has', 'ETL processes have')} timed out
          </strong>
          <WhichTimedOut timedOut={timedOut} />
        </Callout>
      )}
      <EndedWithErrors alerts={withErrors} most={wall ? 1 : MOST_WITH_ERRORS} />
      {unread > 0 && openAlerts.error && (
        <Callout tone="warning">
          <strong>{plural(unread, 'alert waits', 'alerts wait')} for someone.</strong>{' '}
          {openAlerts.error.message}
        </Callout>
      )}
      {counts.deadLetters > 0 && (
        <Callout tone="warning" actions={see('/dead-letters', 'Review')}>
          <strong>{plural(counts.deadLetters, 'dead letter waits', 'dead letters wait')}</strong> to
          be retried or discarded.
        </Callout>
      )}
      {alerts.slice(0, MOST_ALERTS).map((alert) => (
        <AlertCallout key={alert.id} alert={alert} />
      ))}
      {alerts.length > MOST_ALERTS && (
        <Callout tone="warning" actions={see('/alerts', 'See the alerts')}>
          <strong>
            {plural(alerts.length - MOST_ALERTS, 'more alert is', 'more alerts are')} open.
          </strong>
        </Callout>
      )}
      {failing.length > 0 && (
        <Callout tone="warning" actions={see('/alerts', 'See the webhooks')}>
          <strong>Alerts are not reaching {failing.map(({ name }) => name).join(', ')}.</strong>{' '}
          {failing[0]!.error}
        </Callout>
      )}
      {paused.length > 0 && (
        <Callout tone="warning" actions={see('/queues', 'See the queues')}>
          <strong>{plural(paused.length, 'queue is', 'queues are')} paused:</strong>{' '}
          {paused.map(({ name }) => name).join(', ')}.
        </Callout>
      )}
    </section>
  );
}
