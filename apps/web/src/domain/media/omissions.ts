import { plural } from '#base';
import type { Omission } from '#contract';
import type { Tone } from '../../ui/tone.js';

export const OMISSION_KINDS: Record<Omission['kind'], { label: string; tone: Tone }> = {
  'dead-letter': { label: 'Dead letter', tone: 'warning' },
  lost: { label: 'Lost', tone: 'bad' },
  problem: { label: 'Unreadable', tone: 'warning' },
  note: { label: 'Note', tone: 'quiet' },
};

/** What was left out: the file if it is known, or else how many messages. */
export function omitted({ path, fileId, count }: Omission): string {
  return path ?? fileId ?? plural(count, 'message');
}
