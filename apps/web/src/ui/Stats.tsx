import type { ReactNode } from 'react';
import type { Tone } from './tone.js';

export function Stats({ children }: { children: ReactNode }) {
  return <dl className="card stats">{children}</dl>;
}

interface StatProps {
  label: string;
  value: ReactNode;
  note?: ReactNode;
  tone?: Tone;
}

export function Stat({ label, value, note, tone }: StatProps) {
  const long = typeof value === 'string' && value.length > 12;
  return (
    <div className="stat">
      <dt>{label}</dt>
      <dd className={long ? 'stat-value long' : 'stat-value'} data-tone={tone}>
        {value}
      </dd>
      <dd className="muted small clip figure">{note ?? '\u00a0'}</dd>
    </div>
  );
}

/** Names and values. One that has no value is left out. */
export function Facts({ facts }: { facts: Record<string, ReactNode> }) {
  return (
    <dl className="facts">
      {Object.entries(facts).flatMap(([name, value]) =>
        value === null || value === undefined || value === false || value === ''
          ? []
          : [<dt key={name}>{name}</dt>, <dd key={`${name}:`}>{value}</dd>],
      )}
    </dl>
  );
}
