import { formatBytes, plural } from '#base';
import { notProcessed, type DepotFolder, type Media, type Queue } from '#contract';
import type { Cause } from './store/alerts.js';
import type { SetAside, Stalled, TimedOut } from './store/facts.js';

function someOf(names: string[], count: number): string {
  const more = count - names.length;
  return names.join(', ') + (more > 0 ? ` and ${more.toLocaleString('en-US')} more` : '');
}

export function etlTimedOut({ name, count, pids }: TimedOut): Cause {
  const who = plural(count, 'process', 'processes');
  return {
    kind: 'etl-timed-out',
    subject: name,
    severity: 'warning',
    title: `${who} of ${name || 'an unnamed ETL'} timed out.`,
    detail: `Fell silent or ended while busy: process ${someOf(pids, count)}.`,
    count,
  };
}

export function loadStalled({ code, queue, count, names, mediaId, text }: Stalled): Cause {
  const quoted = names.map((name) => `“${name}”`);
  const one = count === 1;
  return {
    kind: 'load-stalled',
    subject: queue === null ? code : `${code}:${queue}`,
    severity: 'critical',
    title: one ? `${quoted[0]} is stalled.` : `${plural(count, 'load')} are stalled.`,
    detail: one ? text : `${someOf(quoted, count)}. For the first: ${text}`,
    count,
    queue,
    mediaId: one ? mediaId : null,
  };
}

export function deadLetters({ queue, count, reason }: SetAside): Cause {
  return {
    kind: 'dead-letters',
    subject: queue,
    severity: 'warning',
    title: `${plural(count, 'dead letter')} from the queue “${queue}”.`,
    detail: count === 1 ? reason : `The latest: ${reason}`,
    count,
    queue,
  };
}

/** Between the marks a queue stays as it was, so that one hovering at a mark does not flap. */
export function isCongested({ waiting, highWater, lowWater }: Queue, was: boolean): boolean {
  if (highWater === null) return false;
  return waiting >= (was ? (lowWater ?? highWater) : highWater);
}

export function queueCongested({ name, waiting, highWater, lowWater }: Queue): Cause {
  const [high, low] = [highWater, lowWater ?? highWater].map((n) => n?.toLocaleString('en-US'));
  return {
    kind: 'queue-congested',
    subject: name,
    severity: 'warning',
    title: `The queue “${name}” is congested.`,
    detail: `${plural(waiting, 'message')} waiting. It reached its high-water mark of ${high}, and clears below ${low}.`,
    queue: name,
  };
}

/** A lock that is gone by the next survey is not worth an alert. */
const UNREADABLE_FOR_MS = 1500;

export function queueUnreadable({ name, unreadable, measuredAt, excluded }: Queue): Cause[] {
  if (!unreadable || Date.parse(measuredAt) - Date.parse(unreadable.since) < UNREADABLE_FOR_MS)
    return [];
  return [
    {
      kind: 'queue-unreadable',
      subject: name,
      severity: excluded ? 'warning' : 'critical',
      title: `The queue “${name}” cannot be read.`,
      detail: unreadable.reason + (excluded ? '' : ' No load can be proved complete meanwhile.'),
      queue: name,
    },
  ];
}

export function depotSpaceLow({ path, space }: DepotFolder): Cause[] {
  if (!space?.low) return [];
  const { freeBytes, totalBytes, fullInSeconds } = space;
  const pace =
    fullInSeconds === null
      ? ''
      : ` At its present pace it is full in ${plural(Math.ceil(fullInSeconds / 60), 'minute')}.`;
  return [
    {
      kind: 'depot-space-low',
      subject: path,
      severity: 'warning',
      title: 'Space for depots is running out.',
      detail: `The disk of ${path} has ${formatBytes(freeBytes)} free of ${formatBytes(totalBytes)}.${pace}`,
    },
  ];
}

export function loadFinished(mediaId: string, name: string, withErrors: boolean): Cause {
  return {
    kind: 'load-finished',
    subject: mediaId,
    severity: withErrors ? 'warning' : 'info',
    title: `“${name}” is complete${withErrors ? ', with errors' : ''}.`,
    detail: withErrors
      ? 'Something was set aside, lost or unreadable. The load report lists it.'
      : '',
    mediaId,
  };
}

export const endedWithErrors = (name: string): string => `“${name}” ended with errors.`;

export function loadErrors(media: Media): Cause {
  const count = notProcessed(media);
  return {
    kind: 'load-errors',
    subject: media.id,
    severity: 'warning',
    title: endedWithErrors(media.name),
    detail: `${count > 0 ? plural(count, 'item was', 'items were') : 'Some of it was'} not processed.`,
    mediaId: media.id,
  };
}

export const NO_LEADER: Cause = {
  kind: 'no-leader',
  subject: '',
  severity: 'critical',
  title: 'No Les node is leading.',
  detail: "Status messages are not being read, so no load advances. The nodes' logs say why.",
};

export function databaseUnreachable(node: string, reason: string): Cause {
  return {
    kind: 'database-unreachable',
    subject: '',
    severity: 'critical',
    title: 'Les cannot reach the database.',
    detail: `From the node ${node}: ${reason}`,
  };
}
