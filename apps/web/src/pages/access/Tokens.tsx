import { Copy, KeyRound, Link } from 'lucide-react';
import { useState } from 'react';
import type { ApiToken } from '#contract';
import { act } from '../../api/act.js';
import { basePath } from '../../api/session.js';
import { useTokens, useUsers } from '../../queries/access.js';
import { useNow } from '../../state/clock.js';
import { Badge } from '../../ui/Badge.js';
import { Button } from '../../ui/Button.js';
import { TONE_ICONS } from '../../ui/Callout.js';
import { Choice } from '../../ui/Choice.js';
import { copy } from '../../ui/clipboard.js';
import { Confirm, Dialog } from '../../ui/Dialog.js';
import { openDialog } from '../../ui/dialogs.js';
import { Field } from '../../ui/Field.js';
import { RemoveButton } from '../../ui/RemoveButton.js';
import { exported, type Column } from '../../ui/table/columns.js';
import { EditableList } from '../../ui/table/EditableList.js';
import { Age, Time } from '../../ui/Time.js';

const LIVES = [
  { value: '', label: 'Never' },
  ...['1', '30', '90', '365'].map((days) => ({
    value: days,
    label: days === '1' ? 'In a day' : `In ${days} days`,
  })),
];

function showSecret({ token, user }: { token: string; user: string }): void {
  const footer = (
    <>
      <Button
        icon={Link}
        onClick={() => void copy(`${location.origin}${basePath}/#token=${token}`)}
      >
        Copy a link that signs in
      </Button>
      <Button variant="primary" icon={Copy} onClick={() => void copy(token)}>
        Copy the token
      </Button>
    </>
  );
  openDialog(
    <Dialog title={`A token for ${user}`} footer={footer}>
      <p>Copy it now. Les keeps only a digest, and cannot show it again.</p>
      <code className="code mono wrap">{token}</code>
    </Dialog>,
  );
}

function TokenDialog() {
  const users = (useUsers().data ?? []).map(({ name }) => name);
  const [chosen, setChosen] = useState<string>();
  const [name, setName] = useState('');
  const [days, setDays] = useState('');
  const user = chosen ?? users[0] ?? '';
  async function run(): Promise<void> {
    const expiresInSeconds = days ? Number(days) * 86_400 : undefined;
    showSecret(await act('createToken', { body: { user, name, expiresInSeconds } }));
  }
  return (
    <Confirm
      title="Add a token"
      verb="Make the token"
      needs="createToken"
      disabledReason={user ? undefined : 'Add a user first: a token acts as one.'}
      run={run}
    >
      <Field
        label="What it is for"
        placeholder="wall display"
        required
        maxLength={100}
        value={name}
        onChange={(event) => setName(event.target.value)}
      />
      <div className="fields">
        <Choice label="Acts as" options={users} value={user} onChange={setChosen} />
        <Choice label="Expires" options={LIVES} value={days} onChange={setDays} />
      </div>
    </Confirm>
  );
}

function Expiry({ at }: { at: string }) {
  if (useNow() < Date.parse(at)) return <Time at={at} />;
  return (
    <Badge tone="warning" icon={TONE_ICONS.warning}>
      Expired
    </Badge>
  );
}

const NEVER = <span className="muted">never</span>;

const COLUMNS: Column<ApiToken>[] = [
  { title: 'For', width: 8, grows: true, value: ({ name }) => name },
  { title: 'Acts as', width: 8, grows: true, value: ({ user }) => user },
  exported('Id', ({ id }) => id),
  {
    title: 'Made',
    width: 11,
    drop: 3,
    value: ({ createdAt }) => createdAt,
    cell: ({ createdAt }) => <Time at={createdAt} />,
  },
  {
    title: 'Expires',
    width: 11,
    drop: 1,
    value: ({ expiresAt }) => expiresAt,
    cell: ({ expiresAt }) => (expiresAt ? <Expiry at={expiresAt} /> : NEVER),
  },
  {
    title: 'Last used',
    width: 7,
    drop: 2,
    numeric: true,
    value: ({ lastUsedAt }) => lastUsedAt,
    cell: ({ lastUsedAt }) => (lastUsedAt ? <Age at={lastUsedAt} /> : NEVER),
  },
  {
    title: 'Actions',
    head: null,
    width: 3.75,
    cell: ({ id, name, user }) => (
      <RemoveButton
        verb="Revoke"
        what={`the token “${name}”`}
        needs="revokeToken"
        run={() => act('revokeToken', { params: { id } })}
      >
        Whatever uses it to act as {user} stops working at once.
      </RemoveButton>
    ),
  },
];

export function Tokens() {
  return (
    <EditableList
      noun="token"
      rowKey={({ id }) => id}
      from={useTokens()}
      columns={COLUMNS}
      icon={KeyRound}
      add={{ needs: 'createToken', dialog: <TokenDialog /> }}
    >
      A token lets a script, a monitoring system or a wall display act as a user, until you revoke
      it.
    </EditableList>
  );
}
