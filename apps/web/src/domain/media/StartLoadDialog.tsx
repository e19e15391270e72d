import { useId, useState } from 'react';
import { useNavigate } from 'react-router';
import { act } from '../../api/act.js';
import { useInvestigations } from '../../queries/media.js';
import { Confirm } from '../../ui/Dialog.js';
import { Field } from '../../ui/Field.js';
import { PathPicker } from './PathPicker.js';
import { PriorityField } from './PriorityField.js';

export default function StartLoadDialog() {
  const navigate = useNavigate();
  const [path, setPath] = useState('');
  const [name, setName] = useState('');
  const [investigation, setInvestigation] = useState('');
  const [priority, setPriority] = useState('');
  const known = useInvestigations().data ?? [];
  const listId = useId();

  async function run(): Promise<void> {
    const media = await act('startLoad', {
      body: {
        path,
        name: name.trim() || undefined,
        investigation: investigation.trim() || undefined,
        priority: priority === '' ? undefined : Number(priority),
      },
    });
    void navigate(`/loads/${media.id}`);
  }

  return (
    <Confirm wide title="Load a folder" verb="Start the load" needs="startLoad" run={run}>
      <PathPicker label="Folder or file" value={path} onChange={setPath} />
      <div className="fields">
        <Field
          label="Name"
          maxLength={200}
          placeholder={path.split(/[\\/]/).findLast(Boolean)}
          hint="By default, that of the folder."
          value={name}
          onChange={(event) => setName(event.target.value)}
        />
        <Field
          label="Investigation"
          maxLength={200}
          list={listId}
          hint="Optional. A new name makes one."
          value={investigation}
          onChange={(event) => setInvestigation(event.target.value)}
        />
        <PriorityField value={priority} onChange={setPriority} />
      </div>
      <datalist id={listId}>
        {known.map(({ id, name }) => (
          <option key={id} value={name} />
        ))}
      </datalist>
    </Confirm>
  );
}
