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
  const { name, role, via } = useSession();
  const byProxy = via === 'proxy';
  const withWhat = via === 'link' ? 'with a link' : 'with the token';
  const standing = byProxy ? `${role}, by single sign-on` : name === role ? withWhat : role;
  return (
    <div className="account row">
      <div className="grow small">
        <div className="name clip" title={name}>
          {name}
        </div>
        <div className="muted clip" title={standing}>
          {standing}
        </div>
      </div>
      {via === 'password' && (
        <Button
          variant="ghost"
          compact
          icon={KeyRound}
          label="Change password"
          needs="changePassword"
          onClick={() => openDialog(<PasswordDialog />)}
        />
      )}
      {/* Only the proxy can end its own sign-in. */}
      {!byProxy && <Button variant="ghost" compact icon={LogOut} label="Sign out" run={signOut} />}
    </div>
  );
}
