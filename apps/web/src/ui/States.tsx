import { CircleAlert, RotateCcw, SearchX, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Reading } from '../api/read.js';
import { Button } from './Button.js';
import type { Tone } from './tone.js';

interface EmptyProps {
  icon: LucideIcon;
  title: string;
  tone?: Tone;
  actions?: ReactNode;
  children?: ReactNode;
}

export function Empty({ icon: Icon, title, tone = 'quiet', actions, children }: EmptyProps) {
  return (
    <div className="state" data-tone={tone}>
      <span className="state-icon">
        <Icon />
      </span>
      <strong>{title}</strong>
      {children && <p className="muted">{children}</p>}
      {actions && <div className="row wraps">{actions}</div>}
    </div>
  );
}

export function NoMatch({ what, clear }: { what: string; clear: () => void }) {
  return (
    <Empty
      icon={SearchX}
      title={`No ${what} matches`}
      actions={<Button onClick={clear}>Clear the filters</Button>}
    />
  );
}

export function Loading() {
  return (
    <div className="skeleton" role="status" aria-label="Fetching" aria-busy>
      {[42, 76, 60].map((width) => (
        <span key={width} style={{ width: `${width}%` }} />
      ))}
    </div>
  );
}

export function Failed({ error, retry }: { error: Error; retry: () => unknown }) {
  const again = (
    <Button icon={RotateCcw} onClick={() => retry()}>
      Try again
    </Button>
  );
  return (
    <Empty icon={CircleAlert} tone="bad" title="This cannot be shown" actions={again}>
      {error.message}
    </Empty>
  );
}

/** The data once it has come; until then the loading state, or the error. */
export function Loaded<Data>({
  from,
  children,
}: {
  from: Reading<Data>;
  children: (data: Data) => ReactNode;
}) {
  if (from.data !== undefined) return children(from.data);
  return from.error ? <Failed error={from.error} retry={from.refetch} /> : <Loading />;
}
