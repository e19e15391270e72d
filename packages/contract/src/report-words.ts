/** The words of a verdict, which the dashboard, the text report and the command share. */
import { plural } from '#base';
import type { Media, Omission, Proof } from './media.js';

export const OUTCOMES = ['due', 'done', 'failed', 'skipped'] as const;

/** A list of causes stops here. */
export const MOST_CAUSES = 200;

/** Starts each line of a manifest that says what it lacks. To hashdeep it is a comment. */
export const MANIFEST_WARNING = '## Warning: ';

export const GROUNDS: Record<Proof['basis'], string> = {
  receipts: 'Receipts',
  counts: 'Counts only',
  queues: 'Queues only',
  observed: 'Inferred',
};

export const OMISSION_LABELS: Record<Omission['kind'], string> = {
  'dead-letter': 'Dead letter',
  lost: 'Lost',
  problem: 'Incomplete',
  note: 'Note',
};

export function groundsOf({ basis, text }: Proof): string {
  return `${GROUNDS[basis]}. ${text}`;
}

export function notProcessed({ deadLetters, lost, problems }: Media): number {
  return deadLetters + lost + problems;
}

/** It claims no more than the grounds allow. */
export function verdictOf(media: Media): string {
  if (media.state === 'complete') {
    return media.proof?.basis === 'receipts'
      ? 'Every file is accounted for, and nothing was set aside, lost or unreadable.'
      : 'Nothing is known to have been missed, but the files could not be checked one by one.';
  }
  if (media.state !== 'complete-with-errors')
    return `The load had not ended when this report was made. ${media.diagnosis?.text ?? ''}`.trim();
  const count = notProcessed(media);
  const ended = media.stoppedBy
    ? `${media.stoppedBy} stopped the load, and`
    : 'The load has ended, but';
  if (media.stoppedBy && count === 0) return `${ended} nothing is known to have been left.`;
  return `${ended} ${count > 0 ? plural(count, 'item was', 'items were') : 'some of it was'} not processed.`;
}

/** What was left out: the file if it is known, or else how many files or messages. */
export function omitted({ kind, path, fileId, count, etl }: Omission): string {
  if (kind === 'problem' && etl && !path && !fileId) return `The work of ${etl}`;
  return path ?? fileId ?? plural(count, kind === 'note' ? 'file' : 'message');
}
