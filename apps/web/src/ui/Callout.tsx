import { CircleAlert, CircleCheck, Info, TriangleAlert, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Tone } from './tone.js';

export const TONE_ICONS: Record<Tone, LucideIcon> = {
  quiet: Info,
  active: Info,
  good: CircleCheck,
  warning: TriangleAlert,
  bad: CircleAlert,
};

interface Props {
  tone: Tone;
  icon?: LucideIcon;
  role?: 'alert' | 'status';
  actions?: ReactNode;
  children: ReactNode;
}

/** A sentence, with the button that deals with it. */
export function Callout({ tone, icon, role, actions, children }: Props) {
  const Icon = icon ?? TONE_ICONS[tone];
  return (
    <div className="callout" data-tone={tone} role={role}>
      <div className="callout-text">
        <Icon />
        <div className="grow">{children}</div>
      </div>
      {actions && <div className="row wraps">{actions}</div>}
    </div>
  );
}
