import { plural } from '#base';
import { isWaiting } from '../../domain/alerts/about.js';
import { AlertNotice } from '../../domain/alerts/AlertNotice.js';
import { formatCount } from '../../format/numbers.js';
import { ButtonLink } from '../../ui/Button.js';
import { Notice } from '../../ui/Notice.js';
import { MediaLink } from '../../domain/media/MediaLink.js';
import { Remedies } from '../../domain/media/Remedies.js';
import { useOpenAlerts, useWebhooks } from '../../queries/alerts.js';
import { useProcesses } from '../../queries/etls.js';
import { useUnfinishedMedia } from '../../queries/media.js';
import { useQueues } from '../../queries/queues.js';
import { useFiguresAreOld, useStatus } from '../../queries/status.js';

const MOST_STALLED = 3;
const MOST_NAMED = 3;
const MOST_ALERTS = 2;
/** The other kinds are shown from the figures themselves, for as long as they are true. */
const ALERT_KINDS = ['no-leader', 'queue-congested'];

function WhichTimedOut() {
  const timedOut = useProcesses().data?.filter(({ state }) => state === 'timed-out') ?? [];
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
export function Attention() {
  const counts = useStatus(({ media, etls, deadLetters }) => ({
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
  const alerts = (useOpenAlerts().data ?? [])
    .filter((alert) => ALERT_KINDS.includes(alert.kind) && isWaiting(alert))
    .sort((a, b) => ALERT_KINDS.indexOf(a.kind) - ALERT_KINDS.indexOf(b.kind));
  const failing = (useWebhooks().data?.items ?? []).filter(
    ({ error, pending }) => error && pending,
  );
  const listed = paused.length + alerts.length + failing.length;
  const calm = counts.stalled + counts.timedOut + counts.deadLetters + listed === 0;
  const see = (to: string, text: string) => (
    <ButtonLink compact to={to}>
      {text}
    </ButtonLink>
  );

  return (
    <section className="attention" aria-label="What needs you" data-calm={calm}>
      {calm && (
        <Notice tone={old ? 'quiet' : 'good'}>
          <strong>{old ? 'Nothing needed you when Les last heard.' : 'Nothing needs you.'}</strong>{' '}
          <span className="muted">
            No load is stalled, no ETL has timed out, and no message is set aside.
          </span>
        </Notice>
      )}
      {stalled.map((media) => (
        <Notice key={media.id} tone="bad" actions={<Remedies media={media} />}>
          <strong>
            <MediaLink id={media.id} name={media.name} /> is stalled.
          </strong>{' '}
          {media.diagnosis?.text}
        </Notice>
      ))}
      {unnamed > 0 && (
        <Notice tone="bad" actions={see('/loads?state=stalled', 'See stalled loads')}>
          <strong>
            {formatCount(unnamed)} {stalled.length > 0 && 'more '}
            {unnamed === 1 ? 'load is' : 'loads are'} stalled.
          </strong>
        </Notice>
      )}
      {counts.timedOut > 0 && (
        <Notice tone="bad" actions={see('/etls?state=timed-out', 'See which')}>
          <strong>
            {plural(counts.timedOut, 'ETL process has', 'ETL processes have')} timed out
          </strong>
          <WhichTimedOut />
        </Notice>
      )}
      {counts.deadLetters > 0 && (
        <Notice tone="warning" actions={see('/dead-letters', 'Review')}>
          <strong>{plural(counts.deadLetters, 'dead letter waits', 'dead letters wait')}</strong> to
          be retried or discarded.
        </Notice>
      )}
      {alerts.slice(0, MOST_ALERTS).map((alert) => (
        <AlertNotice key={alert.id} alert={alert} />
      ))}
      {alerts.length > MOST_ALERTS && (
        <Notice tone="warning" actions={see('/alerts', 'See the alerts')}>
          <strong>
            {plural(alerts.length - MOST_ALERTS, 'more queue is', 'more queues are')} congested.
          </strong>
        </Notice>
      )}
      {failing.length > 0 && (
        <Notice tone="warning" actions={see('/alerts', 'See the webhooks')}>
          <strong>Alerts are not reaching {failing.map(({ name }) => name).join(', ')}.</strong>{' '}
          {failing[0]!.error}
        </Notice>
      )}
      {paused.length > 0 && (
        <Notice tone="warning" actions={see('/queues', 'See the queues')}>
          <strong>{plural(paused.length, 'queue is', 'queues are')} paused:</strong>{' '}
          {paused.map(({ name }) => name).join(', ')}.
        </Notice>
      )}
    </section>
  );
}
