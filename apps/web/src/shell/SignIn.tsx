import type { FormEvent } from 'react';
import { signedOut, token } from '../api/session.js';
import { Button } from '../kit/Button.js';
import { Field } from '../kit/Field.js';
import { Notice } from '../kit/Notice.js';
import { Brand } from './Brand.js';

function signIn(event: FormEvent<HTMLFormElement>): void {
  event.preventDefault();
  // People paste the whole link as often as the token in it.
  const typed = String(new FormData(event.currentTarget).get('token')).trim();
  token.set(typed.replace(/^.*#token=/, ''));
  signedOut.set(false);
}

export function SignIn() {
  return (
    <main className="alone">
      <form className="card sign-in stack" onSubmit={signIn}>
        <Brand />
        <h1>Sign in</h1>
        {token.get() && (
          <Notice tone="bad" role="alert">
            That token was not accepted.
          </Notice>
        )}
        <Field
          label="Token"
          name="token"
          type="password"
          hint="Les prints a link with the administrator's token when it starts."
          required
          autoFocus
        />
        <Button type="submit" variant="primary">
          Sign in
        </Button>
      </form>
    </main>
  );
}
