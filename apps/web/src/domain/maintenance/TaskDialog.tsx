import { useState } from 'react';
import type { MaintenanceChoice } from '#contract';
import { act } from '../../api/act.js';
import { Button } from '../../ui/Button.js';
import { Confirm, Dialog } from '../../ui/Dialog.js';
import { closeDialog } from '../../ui/dialogs.js';
import { Guid } from '../../ui/Guid.js';
import { PathPicker } from '../media/PathPicker.js';
import { Preview } from './Preview.js';
import { TargetPicker, type Target } from './TargetPicker.js';
import './task-dialog.css';
import { isDestructive, TASKS } from './tasks.js';

function Choose({
  task,
  onChosen,
}: {
  task: MaintenanceChoice;
  onChosen: (target: Target) => void;
}) {
  const { title, about, target: kind } = TASKS[task];
  const [target, setTarget] = useState<Target>();
  const footer = (
    <>
      <Button onClick={closeDialog}>Cancel</Button>
      <Button
        variant="primary"
        disabledReason={target ? undefined : 'Choose one first.'}
        onClick={() => onChosen(target!)}
      >
        Continue
      </Button>
    </>
  );
  return (
    <Dialog wide title={title} footer={footer}>
      <p className="muted">{about}</p>
      <TargetPicker
        investigationsToo={kind === 'media-or-investigation'}
        value={target}
        onChange={setTarget}
      />
    </Dialog>
  );
}

function Ask({ task, target }: { task: MaintenanceChoice; target?: Target }) {
  const { title, about, file } = TASKS[task];
  const [path, setPath] = useState('');
  const [reindex, setReindex] = useState(true);

  async function run(): Promise<string> {
    const body = {
      ...(target && { [target.kind === 'media' ? 'mediaId' : 'investigationId']: target.id }),
      ...(file && { path }),
      ...(task === 'import-tpif' && { reindex }),
    };
    await act('startMaintenance', { params: { task }, body });
    return `${title} is on the maintenance queue.`;
  }

  return (
    <Confirm
      wide={!!file}
      title={target ? `${title}: ${target.name}` : title}
      verb={title}
      danger={isDestructive(task)}
      needs="startMaintenance"
      on={task}
      run={run}
    >
      <p className="muted">
        {task === 'reclaim-space'
          ? 'Cleans the database, consolidates and deletes depots, then optimizes the database.'
          : about}
      </p>
      {target && (
        <p className="row">
          <strong className="clip">{target.name}</strong>
          <Guid value={target.id} />
        </p>
      )}
      {file && <PathPicker label={file} value={path} onChange={setPath} />}
      {task === 'import-tpif' && (
        <label className="row">
          <input
            type="checkbox"
            checked={reindex}
            onChange={(event) => setReindex(event.target.checked)}
          />
          Reindex afterwards
        </label>
      )}
      {isDestructive(task) && <Preview task={task} mediaId={target?.id} />}
    </Confirm>
  );
}

/** Asks for the target if the task needs one and none is given, and then for a confirmation. */
export function TaskDialog({ task, target: given }: { task: MaintenanceChoice; target?: Target }) {
  const [target, setTarget] = useState(given);
  if (TASKS[task].target && !target) return <Choose task={task} onChosen={setTarget} />;
  return <Ask task={task} target={target} />;
}
