import type { Alert, AlertKind, Severity } from '#contract';
import type { Tone } from '../../ui/tone.js';
import { withQuery } from '../../ui/url-state.js';

export const KINDS: Record<AlertKind, string> = {
  'etl-timed-out': 'ETL timed out',
  'load-stalled': 'Load stalled',
  'dead-letters': 'Dead letters',
  'queue-congested': 'Queue congested',
  'queue-unreadable': 'Queue unreadable',
  'depot-space-low': 'Depot space low',
  'no-leader': 'No leader',
  'database-unreachable': 'Database unreachable',
  'load-finished': 'Load finished',
  'load-errors': 'Load ended with errors',
};

export const SEVERITIES: Record<Severity, { tone: Tone; label: string }> = {
  critical: { tone: 'bad', label: 'Critical' },
  warning: { tone: 'warning', label: 'Warning' },
  info: { tone: 'good', label: 'Notice' },
};

/** Of an open alert: nobody has acknowledged or silenced it. */
export const needsAttention = (alert: Alert): boolean =>
  !alert.acknowledgedAt && !alert.silencedUntil;

/** The page on which an alert is dealt with. */
export function pageFor({ kind, subject, mediaId }: Alert): { to: string; text: string } | null {
  if (mediaId) return { to: `/loads/${mediaId}`, text: 'See the load' };
  switch (kind) {
    case 'load-stalled':
      return { to: '/loads?state=stalled', text: 'See the loads' };
    case 'etl-timed-out':
      return { to: withQuery('/etls', { state: 'timed-out', search: subject }), text: 'See which' };
    case 'dead-letters':
      return { to: withQuery('/dead-letters', { queue: subject }), text: 'Review' };
    case 'queue-congested':
    case 'queue-unreadable':
      return { to: withQuery('/queues', { queue: subject }), text: 'See the queue' };
    case 'depot-space-low':
      return { to: '/maintenance', text: 'See the space' };
    default:
      return null;
  }
}
