import { useState, type FormEvent } from 'react';
import { call } from '../api/client.js';
import { signedOut, signInFailure, token } from '../api/session.js';
import { signInByLink } from '../api/sign-in-link.js';
import { useStore } from '../state/store.js';
import { Button } from '../ui/Button.js';
import { Callout } from '../ui/Callout.js';
import { Field } from '../ui/Field.js';
import { Brand } from './Brand.js';

function typedIn(event: FormEvent<HTMLFormElement>): (name: string) => string {
  event.preventDefault();
  const form = new FormData(event.currentTarget);
  return (name) => form.get(name) as string;
}

function Failure({ text }: { text: string }) {
  return (
    <Callout tone="bad" role="alert">
      {text}
    </Callout>
  );
}

function WithToken() {
  function submit(event: FormEvent<HTMLFormElement>): void {
    // People paste the whole link as often as the token in it.
    const typed = typedIn(event)('token').trim();
    const secret = typed.split('#sign-in=')[1];
    if (secret) return void signInByLink(secret);
    signInFailure.set(null);
    token.set(typed.replace(/^.*#token=/, ''));
    signedOut.set(false);
  }
  return (
    <form className="stack" onSubmit={(event) => void submit(event)}>
      {token.get() && <Failure text="That token was not accepted." />}
      <Field
        label="Token"
        name="token"
        type="password"
        hint="The administrator's is the file “token” in Les's data folder."
        required
        autoFocus
      />
      <Button type="submit" variant="primary">
        Sign in
      </Button>
    </form>
  );
}

function WithPassword() {
  const [busy, setBusy] = useState(false);
  const [failure, setFailure] = useState<string>();
  async function submit(event: FormEvent<HTMLFormElement>): Promise<void> {
    const typed = typedIn(event);
    setBusy(true);
    setFailure(undefined);
    signInFailure.set(null);
    try {
      await call('signIn', { body: { name: typed('name'), password: typed('password') } });
      token.set(null);
      signedOut.set(false);
    } catch (error) {
      setFailure((error as Error).message);
      setBusy(false);
    }
  }
  return (
    <form className="stack" method="post" onSubmit={(event) => void submit(event)}>
      {failure && <Failure text={failure} />}
      <Field
        label="Name"
        name="name"
        autoComplete="username"
        autoCapitalize="none"
        required
        autoFocus
      />
      <Field
        label="Password"
        name="password"
        type="password"
        autoComplete="current-password"
        required
      />
      <Button type="submit" variant="primary" busy={busy}>
        Sign in
      </Button>
    </form>
  );
}

export function SignIn() {
  const [withToken, setWithToken] = useState(token.get() !== null);
  const failure = useStore(signInFailure);
  return (
    <main className="alone">
      <div className="card sign-in stack">
        <Brand />
        <h1>Sign in</h1>
        {failure && <Failure text={failure} />}
        {withToken ? <WithToken /> : <WithPassword />}
        <Button variant="ghost" onClick={() => setWithToken(!withToken)}>
          {withToken ? 'Use a name and password' : 'Use a token'}
        </Button>
        {!withToken && (
          <p className="muted small">
            First time here? Open the link that Les printed when it started.
          </p>
        )}
      </div>
    </main>
  );
}
