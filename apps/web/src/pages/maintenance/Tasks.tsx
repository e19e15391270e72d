import type { MaintenanceChoice } from '#contract';
import { TaskDialog } from '../../domain/maintenance/TaskDialog.js';
import { TASKS } from '../../domain/maintenance/tasks.js';
import { Button } from '../../ui/Button.js';
import { Card } from '../../ui/Card.js';
import { openDialog } from '../../ui/dialogs.js';

function Task({ task }: { task: MaintenanceChoice }) {
  const { title, about, icon: Icon } = TASKS[task];
  return (
    <li className="task">
      <span className="task-icon">
        <Icon />
      </span>
      <div className="grow">
        <h3>{title}</h3>
        <p className="muted small">{about}</p>
      </div>
      <Button
        compact
        variant={task === 'reclaim-space' ? 'primary' : undefined}
        needs="startMaintenance"
        on={task}
        aria-label={`Run ${title}`}
        onClick={() => openDialog(<TaskDialog task={task} />)}
      >
        Run…
      </Button>
    </li>
  );
}

export function Tasks({ title, targeted }: { title: string; targeted: boolean }) {
  const tasks = (Object.keys(TASKS) as MaintenanceChoice[]).filter(
    (task) => !!TASKS[task].target === targeted,
  );
  return (
    <Card title={title}>
      <ul className="list">
        {tasks.map((task) => (
          <Task key={task} task={task} />
        ))}
      </ul>
    </Card>
  );
}
