import { KeyRound, LogOut } from 'lucide-react';
import { lazy } from 'react';
import { call } from '../api/client.js';
import { signedOut, token } from '../api/session.js';
import { useSession } from '../queries/session.js';
import { Button } from '../ui/Button.js';
import { openDialog } from '../ui/dialogs.js';

const PasswordDialog = lazy(() => import('./PasswordDialog.js'));

async function signOut(): Promise<void> {
  // The page can forget a token by itself, but only the server can end a cookie.
  await call('signOut', {}).catch((error: unknown) => {
    if (!token.get()) throw error;
  });
  token.set(null);
  signedOut.set(true);
}

export function Account() {
  const { name, role, csrfToken } = useSession();
  return (
    <div className="account row">
      <div className="grow small">
        <div className="name clip" title={name}>
          {name}
        </div>
        <div className="muted clip">{name === role ? 'with the token' : role}</div>
      </div>
      {csrfToken && (
        <Button
          variant="ghost"
          compact
          icon={KeyRound}
          label="Change password"
          needs="changePassword"
          onClick={() => openDialog(<PasswordDialog />)}
        />
      )}
      <Button variant="ghost" compact icon={LogOut} label="Sign out" run={signOut} />
    </div>
  );
}
