import { Lock } from 'lucide-react';
import type { ReactNode } from 'react';
import type { RouteName } from '../api/client.js';
import { useRefusal } from '../queries/refusal.js';
import { Page } from '../ui/Page.js';
import { Empty } from '../ui/States.js';
import { NAV } from './pages.js';

/** A page, or the reason that it is closed. */
export function RequireAccess({
  needs,
  path,
  children,
}: {
  needs: RouteName;
  path: string;
  children: ReactNode;
}) {
  const refusal = useRefusal(needs);
  if (!refusal) return children;
  return (
    <Page title={NAV.find((entry) => entry.path === path)?.title ?? 'Not allowed'}>
      <div className="card fills">
        <Empty icon={Lock} title="You may not see this page">
          {refusal}
        </Empty>
      </div>
    </Page>
  );
}
