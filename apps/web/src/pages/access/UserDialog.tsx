import { useState } from 'react';
import { ROLES, type Role, type User } from '#contract';
import { act } from '../../api/act.js';
import { useGroups } from '../../queries/access.js';
import { Choice } from '../../ui/Choice.js';
import { Confirm } from '../../ui/Dialog.js';
import { Field } from '../../ui/Field.js';
import { NewPassword } from '../../ui/NewPassword.js';
import { CheckboxList } from './CheckboxList.js';

const MEANINGS: Record<Role, string> = {
  viewer: 'Sees loads, ETLs and queues, and changes nothing.',
  operator: 'Also loads media, deals with dead letters and runs maintenance.',
  administrator: 'Also manages access, reads the audit log and may load any path.',
};

/** Adds a user, or changes the one given. */
export function UserDialog({ user }: { user?: User }) {
  const [name, setName] = useState('');
  const [role, setRole] = useState(user?.role ?? 'viewer');
  const [password, setPassword] = useState('');
  const [groups, setGroups] = useState(user?.groups ?? []);
  const [disabled, setDisabled] = useState(user?.disabled ?? false);

  async function run(): Promise<string> {
    const body = { role, groups, password: password || undefined };
    if (!user)
      return `Added ${(await act('createUser', { body: { name: name.trim(), ...body } })).name}.`;
    // Only what was changed here, so that nothing is undone that someone else changed meanwhile.
    const changes = Object.entries({ ...body, disabled }).filter(
      ([key, value]) => value !== user[key as keyof User],
    );
    await act('changeUser', { params: { name: user.name }, body: Object.fromEntries(changes) });
    return `Changed ${user.name}.`;
  }

  return (
    <Confirm
      title={user ? `Change ${user.name}` : 'Add a user'}
      verb={user ? 'Save' : 'Add the user'}
      needs={user ? 'changeUser' : 'createUser'}
      run={run}
    >
      {!user && (
        <Field
          label="Name"
          required
          maxLength={64}
          value={name}
          onChange={(event) => setName(event.target.value)}
        />
      )}
      <Choice label="Role" hint={MEANINGS[role]} options={ROLES} value={role} onChange={setRole} />
      <NewPassword
        label={user ? 'New password' : 'Password'}
        hint={`At least 12 characters. ${user ? 'Empty leaves it as it is.' : 'Empty for a user of tokens only.'}`}
        value={password}
        onChange={setPassword}
      />
      <CheckboxList label="Groups" options={useGroups().data} value={groups} onChange={setGroups} />
      {user && (
        <label className="row">
          <input
            type="checkbox"
            checked={disabled}
            onChange={(event) => setDisabled(event.target.checked)}
          />
          Disabled: no sign-in, and no token works
        </label>
      )}
    </Confirm>
  );
}
