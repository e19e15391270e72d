import type { ReactNode } from 'react';

interface Props {
  title: string;
  /** A few quiet words after the title. */
  note?: ReactNode;
  actions?: ReactNode;
  /** Takes the rest of the window's height. */
  fills?: boolean;
  children: ReactNode;
}

export function Card({ title, note, actions, fills, children }: Props) {
  return (
    <section className={fills ? 'card fills' : 'card'} aria-label={title}>
      <div className="card-head">
        <h2 className="clip">{title}</h2>
        {note && <span className="muted">{note}</span>}
        {actions && <div className="row wraps">{actions}</div>}
      </div>
      {children}
    </section>
  );
}
