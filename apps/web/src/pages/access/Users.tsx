import { CircleOff, Pencil, UserRound } from 'lucide-react';
import type { User } from '#contract';
import { act } from '../../api/act.js';
import { useUsers } from '../../queries/access.js';
import { Badge } from '../../ui/Badge.js';
import { Button } from '../../ui/Button.js';
import { openDialog } from '../../ui/dialogs.js';
import { RemoveButton } from '../../ui/RemoveButton.js';
import { exported, type Column } from '../../ui/table/columns.js';
import { EditableList } from '../../ui/table/EditableList.js';
import { Age } from '../../ui/Time.js';
import { UserDialog } from './UserDialog.js';

const COLUMNS: Column<User>[] = [
  {
    title: 'Name',
    width: 8,
    grows: true,
    value: ({ name }) => name,
    cell: ({ name, disabled }) => (
      <div className="row">
        <span className="name clip" title={name}>
          {name}
        </span>
        {disabled && (
          <Badge tone="warning" icon={CircleOff}>
            Disabled
          </Badge>
        )}
      </div>
    ),
  },
  exported('Disabled', ({ disabled }) => (disabled ? 'disabled' : '')),
  { title: 'Role', width: 7.5, value: ({ role }) => role },
  { title: 'Groups', width: 12, grows: true, drop: 1, value: ({ groups }) => groups.join(', ') },
  {
    title: 'Signs in with',
    width: 9,
    drop: 3,
    value: ({ hasPassword }) => (hasPassword ? 'a password' : 'tokens only'),
  },
  {
    title: 'Last sign-in',
    width: 8,
    drop: 2,
    numeric: true,
    value: ({ lastSignInAt }) => lastSignInAt,
    cell: ({ lastSignInAt }) =>
      lastSignInAt ? <Age at={lastSignInAt} /> : <span className="muted">never</span>,
  },
  {
    title: 'Actions',
    head: null,
    width: 5.75,
    cell: (user) => (
      <div className="row end">
        <Button
          variant="ghost"
          compact
          icon={Pencil}
          label={`Change ${user.name}`}
          needs="changeUser"
          onClick={() => openDialog(<UserDialog user={user} />)}
        />
        <RemoveButton
          what={`the user ${user.name}`}
          needs="removeUser"
          run={() => act('removeUser', { params: { name: user.name } })}
        >
          Their tokens and rules go too. The audit log keeps what they did.
        </RemoveButton>
      </div>
    ),
  },
];

export function Users() {
  return (
    <EditableList
      noun="user"
      rowKey={({ name }) => name}
      from={useUsers()}
      columns={COLUMNS}
      icon={UserRound}
      add={{ needs: 'createUser', dialog: <UserDialog /> }}
    >
      Only the administrator&rsquo;s token opens Les. Give each person a user, and the audit log
      will say who did what.
    </EditableList>
  );
}
