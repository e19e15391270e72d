import type { Omission } from '#contract';
import type { Tone } from '../../ui/tone.js';

export const OMISSION_TONES: Record<Omission['kind'], Tone> = {
  'dead-letter': 'warning',
  lost: 'bad',
  problem: 'warning',
  note: 'quiet',
};
