import { CircleCheckBig } from 'lucide-react';
import { GROUNDS, groundsOf, type Media } from '#contract';
import { Badge, STATES, type StateLook } from '../../ui/Badge.js';
import './verdict.css';

/** Green is kept for a load whose files were checked one by one. */
export function lookOf({ state, proof }: Media): StateLook {
  const isWeak = state === 'complete' && proof?.basis !== 'receipts';
  return isWeak ? { ...STATES[state], tone: 'quiet', icon: CircleCheckBig } : STATES[state];
}

export function MediaState({ media }: { media: Media }) {
  const { tone, icon, label } = lookOf(media);
  const basis = media.inferred ? 'observed' : media.proof?.basis;
  const why =
    media.proof?.text ?? 'Worked out by an observer, which sees less than the monitor in charge';
  return (
    <>
      <Badge tone={tone} icon={icon}>
        {label}
      </Badge>
      {basis && basis !== 'receipts' && (
        <span className="badge weak-grounds" title={why}>
          {GROUNDS[basis]}
        </span>
      )}
    </>
  );
}

/** What a verdict rests on, for the line below it. */
export function Grounds({ media: { proof } }: { media: Media }) {
  return proof && <p className="small">Grounds: {groundsOf(proof)}</p>;
}
