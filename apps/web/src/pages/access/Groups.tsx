import { Pencil, UsersRound } from 'lucide-react';
import { useState } from 'react';
import type { Group } from '#contract';
import { act } from '../../api/act.js';
import { useGroups, useUsers } from '../../queries/access.js';
import { Button } from '../../ui/Button.js';
import { Confirm } from '../../ui/Dialog.js';
import { openDialog } from '../../ui/dialogs.js';
import { Field } from '../../ui/Field.js';
import { RemoveButton } from '../../ui/RemoveButton.js';
import type { Column } from '../../ui/table/columns.js';
import { EditableList } from '../../ui/table/EditableList.js';
import { CheckboxList } from './CheckboxList.js';

function GroupDialog({ group }: { group?: Group }) {
  const [name, setName] = useState('');
  const [members, setMembers] = useState(group?.members ?? []);
  async function run(): Promise<string> {
    if (!group)
      return `Added ${(await act('createGroup', { body: { name: name.trim(), members } })).name}.`;
    const add = members.filter((member) => !group.members.includes(member));
    const remove = group.members.filter((member) => !members.includes(member));
    await act('changeGroup', { params: { name: group.name }, body: { add, remove } });
    return `Changed ${group.name}.`;
  }
  return (
    <Confirm
      title={group ? `Change ${group.name}` : 'Add a group'}
      verb={group ? 'Save' : 'Add the group'}
      needs={group ? 'changeGroup' : 'createGroup'}
      run={run}
    >
      {!group && (
        <Field
          label="Name"
          required
          maxLength={64}
          value={name}
          onChange={(event) => setName(event.target.value)}
        />
      )}
      <CheckboxList
        label="Members"
        options={useUsers().data}
        value={members}
        onChange={setMembers}
      />
    </Confirm>
  );
}

const COLUMNS: Column<Group>[] = [
  {
    title: 'Name',
    width: 9,
    value: ({ name }) => name,
    cell: ({ name }) => (
      <span className="name" title={name}>
        {name}
      </span>
    ),
  },
  { title: 'Members', width: 6, grows: true, value: ({ members }) => members.join(', ') },
  {
    title: 'Actions',
    head: null,
    width: 5.75,
    cell: (group) => (
      <div className="row end">
        <Button
          variant="ghost"
          compact
          icon={Pencil}
          label={`Change ${group.name}`}
          needs="changeGroup"
          onClick={() => openDialog(<GroupDialog group={group} />)}
        />
        <RemoveButton
          what={`the group ${group.name}`}
          needs="removeGroup"
          run={() => act('removeGroup', { params: { name: group.name } })}
        >
          Its rules go too, so its members may then do what those rules deny.
        </RemoveButton>
      </div>
    ),
  },
];

export function Groups() {
  return (
    <EditableList
      noun="group"
      rowKey={({ name }) => name}
      from={useGroups()}
      columns={COLUMNS}
      icon={UsersRound}
      add={{ needs: 'createGroup', dialog: <GroupDialog /> }}
    >
      A group lets one rule apply to several users.
    </EditableList>
  );
}
