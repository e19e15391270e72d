import { Compass } from 'lucide-react';
import { Suspense, useEffect } from 'react';
import { Route, Routes, useLocation } from 'react-router';
import { printable } from '#base';
import { DesktopNotifications } from '../domain/alerts/DesktopNotifications.js';
import { useFiguresAreOld, useStatus } from '../queries/status.js';
import { useStore } from '../state/store.js';
import { ButtonLink } from '../ui/Button.js';
import { Page, pageTitle } from '../ui/Page.js';
import { Empty, Loading } from '../ui/States.js';
import { Toasts } from '../ui/Toasts.js';
import { closeDialog, currentDialog } from '../ui/dialogs.js';
import { Banners } from './Banners.js';
import { ErrorBoundary } from './ErrorBoundary.js';
import { RequireAccess } from './RequireAccess.js';
import { Shortcuts } from './Shortcuts.js';
import { Sidebar } from './Sidebar.js';
import { PAGES } from './pages.js';

function NotFound() {
  return (
    <Page title="Not found">
      <Empty
        icon={Compass}
        title="No page has this address"
        actions={<ButtonLink to="/">Go to the overview</ButtonLink>}
      />
    </Page>
  );
}

function TabTitle() {
  const title = useStore(pageTitle);
  const alerts = useStatus((status) => status.alerts.waiting);
  useEffect(() => {
    document.title = `${alerts > 0 ? `(${alerts}) ` : ''}${title ? `${printable(title)} · ` : ''}Les`;
  }, [title, alerts]);
  return null;
}

function OpenDialog() {
  const dialog = useStore(currentDialog);
  return (
    <ErrorBoundary key={dialog?.key}>
      <Suspense>{dialog?.content}</Suspense>
    </ErrorBoundary>
  );
}

export function Shell() {
  const { pathname } = useLocation();
  useEffect(() => {
    scrollTo(0, 0);
    return closeDialog;
  }, [pathname]);
  return (
    <div className="shell">
      <Sidebar />
      <main tabIndex={-1} data-old={useFiguresAreOld()}>
        <Banners />
        <ErrorBoundary key={pathname}>
          <Suspense fallback={<Loading />}>
            <Routes>
              {PAGES.map(({ path, component: Component, needs }) => (
                <Route
                  key={path}
                  path={path}
                  element={
                    needs ? (
                      <RequireAccess needs={needs} path={path}>
                        <Component />
                      </RequireAccess>
                    ) : (
                      <Component />
                    )
                  }
                />
              ))}
              <Route path="*" element={<NotFound />} />
            </Routes>
          </Suspense>
        </ErrorBoundary>
        <OpenDialog />
      </main>
      <Toasts />
      <Shortcuts />
      <TabTitle />
      <DesktopNotifications />
    </div>
  );
}
