import { CircleCheckBig } from 'lucide-react';
import { GROUNDS, groundsOf, type Media } from '#contract';
import { Badge, STATES, type StateLook } from '../../ui/Badge.js';
import './verdict.css';

/** Green is kept for a load whose files were checked one by one. */
export function lookOf({ state, proof, paused }: Media): StateLook {
  if (paused) return STATES.paused;
  const isWeak = state === 'complete' && proof?.basis !== 'receipts';
  return isWeak ? { ...STATES[state], tone: 'quiet', icon: CircleCheckBig } : STATES[state];
}

export function StateBadge({ media }: { media: Media }) {
  const { tone, icon, label } = lookOf(media);
  return (
    <Badge tone={tone} icon={icon}>
      {label}
    </Badge>
  );
}

/** Nothing for a verdict that rests on receipts. */
export function WeakGrounds({ media: { inferred, proof } }: { media: Media }) {
  const basis = inferred ? 'observed' : proof?.basis;
  if (!basis || basis === 'receipts') return null;
  const why =
    proof?.text ?? 'Worked out by an observer, which sees less than the monitor in charge';
  return (
    <span className="badge weak-grounds" title={why}>
      {GROUNDS[basis]}
    </span>
  );
}

export function MediaState({ media }: { media: Media }) {
  return (
    <>
      <StateBadge media={media} />
      <WeakGrounds media={media} />
    </>
  );
}

/** What a verdict rests on, for the line below it. */
export function Grounds({ media: { proof } }: { media: Media }) {
  return proof && <p className="small">Grounds: {groundsOf(proof)}</p>;
}
