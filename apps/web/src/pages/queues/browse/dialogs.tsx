import { useState, type ComponentProps } from 'react';
import { plural, toTheEnd } from '#base';
import { type MessageChoice, type Progress } from '#contract';
import { act } from '../../../api/act.js';
import { PriorityField } from '../../../domain/media/PriorityField.js';
import { Confirm } from '../../../ui/Dialog.js';
import { QueueField } from '../controls/fields.js';
import type { Target } from './target.js';

interface Props {
  target: Target;
}

type AskProps = Props &
  Omit<ComponentProps<typeof Confirm>, 'run' | 'on'> & {
    /** Such as `Moved`. */
    done: string;
    step: (params: { queue: string }, body: MessageChoice) => Promise<Progress>;
  };

function Ask({ target: { queue, choice, which }, done, step, children, ...rest }: AskProps) {
  async function run(): Promise<string> {
    const count = await toTheEnd((cursor) => step({ queue }, { ...choice, cursor }));
    return `${done} ${plural(count, 'message')}.`;
  }
  return (
    <Confirm {...rest} on={queue} run={run}>
      {which.length > 0 && (
        <ul className="code">
          {which.map((line, index) => (
            <li key={index}>{line}</li>
          ))}
        </ul>
      )}
      {children}
    </Confirm>
  );
}

export function MoveDialog({ target }: Props) {
  const [to, setTo] = useState('');
  return (
    <Ask
      target={target}
      title={`Move ${target.title} from ${target.queue}`}
      verb="Move"
      done="Moved"
      needs="moveMessages"
      step={(params, body) => act('moveMessages', { params, body: { ...body, to } })}
    >
      <QueueField label="To the queue" value={to} onChange={setTo} />
    </Ask>
  );
}

export function PriorityDialog({ target }: Props) {
  const [priority, setPriority] = useState('');
  return (
    <Ask
      target={target}
      title={`Change the priority of ${target.title} in ${target.queue}`}
      verb="Change"
      done="Changed"
      needs="reprioritizeMessages"
      step={(params, body) =>
        act('reprioritizeMessages', { params, body: { ...body, priority: Number(priority) } })
      }
    >
      <PriorityField required value={priority} onChange={setPriority} />
    </Ask>
  );
}

export function PurgeDialog({ target }: Props) {
  return (
    <Ask
      danger
      target={target}
      title={`Purge ${target.title} from ${target.queue}?`}
      verb="Purge"
      done="Purged"
      needs="purgeMessages"
      step={(params, body) => act('purgeMessages', { params, body })}
    >
      <p className="muted">
        This cannot be undone. Each is recorded as a loss of its media, whose load will then end as
        complete with errors.
      </p>
    </Ask>
  );
}

export function ReleaseDialog({ target }: Props) {
  const [claimed, setClaimed] = useState(false);
  return (
    <Ask
      target={target}
      title={`Release ${target.title} in ${target.queue}?`}
      verb="Release"
      done="Released"
      needs="releaseMessages"
      step={(params, body) => act('releaseMessages', { params, body: { ...body, claimed } })}
    >
      <p className="muted">
        Those with no known owner go back to waiting. If their ETL is still at work on them, they
        will be done twice.
      </p>
      <label className="row">
        <input type="checkbox" checked={claimed} onChange={() => setClaimed(!claimed)} />
        Also take them back from processes that Les knows
      </label>
    </Ask>
  );
}
