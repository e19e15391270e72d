import { QueryClientProvider } from '@tanstack/react-query';
import { Tooltip } from 'radix-ui';
import { useEffect } from 'react';
import { BrowserRouter } from 'react-router';
import { queryClient } from '../api/query-client.js';
import { basePath, signedOut, token } from '../api/session.js';
import { followingLink } from '../api/sign-in-link.js';
import { goLive } from '../live/socket.js';
import { useSessionQuery } from '../queries/session.js';
import { useStatusQuery } from '../queries/status.js';
import { useStore } from '../state/store.js';
import { Failed, Loading } from '../ui/States.js';
import { Shell } from './Shell.js';
import './shell.css';
import { SignIn } from './SignIn.js';

// Nothing that one person was shown may be left for the next.
token.subscribe(() => queryClient.clear());
followingLink.subscribe(() => queryClient.clear());
signedOut.subscribe(() => signedOut.get() && queryClient.clear());

function Waiting({ error, refetch }: { error: Error | null; refetch: () => unknown }) {
  return (
    <main className="alone">
      <h1 className="unseen">Les</h1>
      {error ? <Failed error={error} retry={refetch} /> : <Loading />}
    </main>
  );
}

function Live() {
  const { data: known, error, refetch } = useStatusQuery(() => true);
  useEffect(() => (known ? goLive() : undefined), [known]);
  return known ? <Shell /> : <Waiting error={error} refetch={refetch} />;
}

function SignedIn() {
  const { data: session, error, refetch } = useSessionQuery();
  // Another tab may have signed in as someone else, since tabs share the cookie.
  return session ? <Live key={session.csrfToken} /> : <Waiting error={error} refetch={refetch} />;
}

function Gate() {
  const [bearer, out, following] = [useStore(token), useStore(signedOut), useStore(followingLink)];
  if (following) return <Waiting error={null} refetch={() => {}} />;
  return out ? <SignIn /> : <SignedIn key={bearer} />;
}

export function App() {
  return (
    <QueryClientProvider client={queryClient}>
      <Tooltip.Provider delayDuration={300}>
        {/* In a transition the old view lingers after a click, and takes keys meant for the new. */}
        <BrowserRouter basename={`${basePath}/`} useTransitions={false}>
          <Gate />
        </BrowserRouter>
      </Tooltip.Provider>
    </QueryClientProvider>
  );
}
