import { useState } from 'react';
import { call } from '../api/client.js';
import { Confirm } from '../ui/Dialog.js';
import { Field } from '../ui/Field.js';
import { NewPassword } from '../ui/NewPassword.js';

export default function PasswordDialog() {
  const [currentPassword, setCurrentPassword] = useState('');
  const [password, setPassword] = useState('');
  async function run(): Promise<string> {
    await call('changePassword', { body: { currentPassword, password } });
    return 'Your password is changed, and your other sign-ins have ended.';
  }
  return (
    <Confirm title="Change your password" verb="Change it" needs="changePassword" run={run}>
      <Field
        label="Current password"
        type="password"
        autoComplete="current-password"
        required
        value={currentPassword}
        onChange={(event) => setCurrentPassword(event.target.value)}
      />
      <NewPassword label="New password" required value={password} onChange={setPassword} />
    </Confirm>
  );
}
