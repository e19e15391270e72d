import { ArrowUpDown, Flag, RotateCcw } from 'lucide-react';
import { useState } from 'react';
import { plural } from '#base';
import type { Media } from '#contract';
import { act } from '../../api/act.js';
import { formatCount } from '../../format/numbers.js';
import { Button } from '../../ui/Button.js';
import { Confirm } from '../../ui/Dialog.js';
import { openDialog } from '../../ui/dialogs.js';
import { mediaName } from './MediaLink.js';
import { PriorityField } from './PriorityField.js';

interface Props {
  media: Media;
  compact?: boolean;
}

export function RetryButton({ media, compact }: Props) {
  async function run(): Promise<string> {
    const { retried, released } = await act('retryMedia', { params: { id: media.id } });
    if (retried + released === 0) return 'There was nothing to retry.';
    return `Put ${plural(retried + released, 'message')} back on the bus.`;
  }
  return (
    <Button compact={compact} icon={RotateCcw} needs="retryMedia" run={run}>
      Retry what failed
    </Button>
  );
}

function PriorityDialog({ media }: Props) {
  const [priority, setPriority] = useState(String(media.priority));
  async function run(): Promise<string> {
    const body = { priority: Number(priority) };
    const { changed } = await act('setMediaPriority', { params: { id: media.id }, body });
    return `The priority is now ${formatCount(body.priority)}; ${plural(changed, 'waiting message')} changed.`;
  }
  return (
    <Confirm
      title={`Priority of ${mediaName(media.id, media.name)}`}
      verb="Set the priority"
      needs="setMediaPriority"
      run={run}
    >
      <p className="muted">
        It applies to the work that waits now, and to all that is still to come.
      </p>
      <PriorityField required value={priority} onChange={setPriority} />
    </Confirm>
  );
}

export function PriorityButton({ media, compact, children }: Props & { children: string }) {
  return (
    <Button
      compact={compact}
      icon={ArrowUpDown}
      needs="setMediaPriority"
      onClick={() => openDialog(<PriorityDialog media={media} />)}
    >
      {children}
    </Button>
  );
}

export function FinishButton({ media, compact }: Props) {
  const name = mediaName(media.id, media.name);
  async function run(): Promise<string> {
    await act('finishMedia', { params: { id: media.id } });
    return `Les is finishing ${name}.`;
  }
  const dialog = (
    <Confirm
      danger
      title={`Finish ${name} anyway?`}
      verb="Finish anyway"
      needs="finishMedia"
      run={run}
    >
      {media.diagnosis && <p>{media.diagnosis.text}</p>}
      <p className="muted">
        Les gives up what the load waits for, and it ends as complete with errors. Its report says
        what was not processed, and the audit log says who decided.
      </p>
    </Confirm>
  );
  return (
    <Button compact={compact} icon={Flag} needs="finishMedia" onClick={() => openDialog(dialog)}>
      Finish anyway
    </Button>
  );
}
