import { Link, Pause, Plus, Trash2, Unlink } from 'lucide-react';
import { useState } from 'react';
import { useNavigate } from 'react-router';
import type { Queue } from '#contract';
import { act } from '../../api/act.js';
import { ResumeButton } from '../../domain/media/ResumeButton.js';
import { Button } from '../../ui/Button.js';
import { Confirm } from '../../ui/Dialog.js';
import { Field } from '../../ui/Field.js';
import { openDialog } from '../../ui/dialogs.js';

function CreateDialog() {
  const [queue, setQueue] = useState('');
  const run = () => act('createQueue', { params: { queue } }).then(() => `Created ${queue}.`);
  return (
    <Confirm title="Create a queue" verb="Create" needs="createQueue" run={run}>
      <Field
        label="Name"
        hint="A table with the template’s columns. ETLs and routes create their own queues."
        required
        maxLength={63}
        value={queue}
        onChange={(event) => setQueue(event.target.value)}
      />
    </Confirm>
  );
}

export function CreateButton() {
  return (
    <Button icon={Plus} needs="createQueue" onClick={() => openDialog(<CreateDialog />)}>
      Create a queue
    </Button>
  );
}

export function PauseButton({ queue: { name: queue, paused } }: { queue: Queue }) {
  if (paused) return <ResumeButton queue={queue} />;
  const run = () =>
    act('pauseQueue', { params: { queue } }).then(() => `Paused ${queue}. Senders go on.`);
  return (
    <Button icon={Pause} needs="pauseQueue" on={queue} run={run}>
      Pause
    </Button>
  );
}

export function ExcludeButton({ queue: { name: queue, excluded } }: { queue: Queue }) {
  const [route, verb] = excluded
    ? (['includeQueue', 'Include in loads'] as const)
    : (['excludeQueue', 'Exclude from loads'] as const);
  const run = () =>
    act(route, { params: { queue } }).then(() => `${excluded ? 'Included' : 'Excluded'} ${queue}.`);
  const dialog = (
    <Confirm title={`${verb}: ${queue}?`} verb={verb} needs={route} on={queue} run={run}>
      <p>
        {excluded
          ? 'Its messages count again, and those that it holds reopen their loads.'
          : 'Loads stop counting its messages, and end without waiting for them.'}
      </p>
    </Confirm>
  );
  return (
    <Button
      icon={excluded ? Link : Unlink}
      label={verb}
      needs={route}
      on={queue}
      onClick={() => openDialog(dialog)}
    />
  );
}

export function DeleteButton({ queue }: { queue: string }) {
  const navigate = useNavigate();
  async function run(): Promise<string> {
    await act('deleteQueue', { params: { queue } });
    void navigate('/queues');
    return `Deleted ${queue}.`;
  }
  const dialog = (
    <Confirm
      danger
      title={`Delete the queue ${queue}?`}
      verb="Delete"
      needs="deleteQueue"
      on={queue}
      run={run}
    >
      <p>Its table is dropped, but only if it is empty and no ETL, route or bridge uses it.</p>
    </Confirm>
  );
  return (
    <Button
      icon={Trash2}
      label="Delete the queue"
      needs="deleteQueue"
      on={queue}
      onClick={() => openDialog(dialog)}
    />
  );
}
