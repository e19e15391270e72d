import {
  Activity,
  CircleAlert,
  CircleCheck,
  CircleDashed,
  CircleDot,
  CircleOff,
  CirclePause,
  TriangleAlert,
  type LucideIcon,
} from 'lucide-react';
import type { ReactNode } from 'react';
import type { EtlState, MediaState } from '#contract';
import type { Tone } from './tone.js';

export interface StateLook {
  tone: Tone;
  icon: LucideIcon;
  label: string;
}

export const STATES: Record<MediaState | 'paused' | EtlState, StateLook> = {
  loading: { tone: 'active', icon: CircleDot, label: 'Loading' },
  paused: { tone: 'quiet', icon: CirclePause, label: 'Paused' },
  stalled: { tone: 'bad', icon: CircleAlert, label: 'Stalled' },
  complete: { tone: 'good', icon: CircleCheck, label: 'Complete' },
  'complete-with-errors': { tone: 'warning', icon: TriangleAlert, label: 'Complete with errors' },
  busy: { tone: 'active', icon: Activity, label: 'Busy' },
  idle: { tone: 'quiet', icon: CircleDashed, label: 'Idle' },
  'timed-out': { tone: 'bad', icon: CircleAlert, label: 'Timed out' },
  gone: { tone: 'quiet', icon: CircleOff, label: 'Gone' },
};

interface Props {
  tone?: Tone;
  icon?: LucideIcon;
  title?: string;
  children: ReactNode;
}

export function Badge({ tone = 'quiet', icon: Icon, title, children }: Props) {
  return (
    <span className="badge" data-tone={tone} title={title}>
      {Icon && <Icon />}
      {children}
    </span>
  );
}

export function StateBadge({ state }: { state: keyof typeof STATES }) {
  const { tone, icon, label } = STATES[state];
  return (
    <Badge tone={tone} icon={icon}>
      {label}
    </Badge>
  );
}
