import { useEffect, type ReactNode } from 'react';
import { createStore } from '../state/store.js';

/** The shell puts it in the tab's title. */
export const pageTitle = createStore('');

interface Props {
  title: string;
  /** Shown before the title. */
  picture?: ReactNode;
  /** Shown beside the title. */
  badges?: ReactNode;
  /** A line below the title. */
  about?: ReactNode;
  actions?: ReactNode;
  children: ReactNode;
}

export function Page({ title, picture, badges, about, actions, children }: Props) {
  useEffect(() => pageTitle.set(title), [title]);
  return (
    <div className="page">
      <header className="page-head">
        {picture}
        <div className="page-title">
          <div className="row">
            <h1 className="clip" title={title}>
              {title}
            </h1>
            {badges}
          </div>
          {about && <div className="muted">{about}</div>}
        </div>
        {actions && <div className="row wraps">{actions}</div>}
      </header>
      {children}
    </div>
  );
}
