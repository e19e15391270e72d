import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { withQuery } from '../../ui/url-state.js';

export const CONTENTS_ID = 'contents';

/** The contents are at the foot of the page, where a change would otherwise go unseen. */
function goToContents(): void {
  const contents = document.getElementById(CONTENTS_ID);
  contents?.focus({ preventScroll: true });
  requestAnimationFrame(() => contents?.scrollIntoView({ block: 'nearest' }));
}

interface Props {
  query: Record<string, string>;
  label?: string;
  children: ReactNode;
}

export function ContentsLink({ query, label, children }: Props) {
  return (
    <Link
      className="contents-link"
      to={withQuery('', query)}
      aria-label={label}
      onClick={goToContents}
    >
      {children}
    </Link>
  );
}
