import { SkipForward } from 'lucide-react';
import { plural } from '#base';
import type { HeldMessage } from '#contract';
import { act } from '../../api/act.js';
import { formatDuration } from '../../format/time.js';
import { fetchHeldMessages } from '../../queries/etls.js';
import { Button } from '../../ui/Button.js';
import { Callout } from '../../ui/Callout.js';
import { Confirm } from '../../ui/Dialog.js';
import { LongText } from '../../ui/LongText.js';
import { Facts } from '../../ui/Stats.js';
import { openDialog } from '../../ui/dialogs.js';

/** It names one message, and skips that one or none, whatever the process does while it is open. */
function SkipDialog({ held, messageId }: { held: HeldMessage; messageId: string }) {
  const { etlId, queue, name, pid, subject, isFile, others, heldMs } = held;
  async function run(): Promise<string> {
    await act('skipMessage', { params: { etlId }, body: { queue, messageId } });
    return 'It was skipped, and is now a dead letter.';
  }
  return (
    <Confirm
      danger
      title={isFile ? 'Skip this file?' : 'Skip this message?'}
      verb="Skip"
      needs="skipMessage"
      on={queue}
      run={run}
    >
      <Facts
        facts={{
          'In hand': subject && <LongText name="in-hand" text={subject} />,
          Process: `${name}, ${pid}`,
          'Held for': formatDuration(heldMs),
        }}
      />
      {!isFile && (
        <Callout tone="warning">
          This message is not one file of the catalog. If it starts a load or a stage, all that is
          left of that is skipped with it.
        </Callout>
      )}
      <p className="muted">
        It becomes a dead letter in your name, and its load ends with errors unless you retry it.
        {others > 0 &&
          ` The rest of the batch (${plural(others, 'message')}) goes back to the queue.`}
      </p>
    </Confirm>
  );
}

interface Props {
  queue: string;
  /** Picks the process. Of several, the one that has held its message longest is taken. */
  which: (held: HeldMessage) => boolean;
  /** Shows only the icon, under this name. */
  label?: string;
}

export function SkipButton({ queue, which, label }: Props) {
  async function run(): Promise<string | void> {
    const held = (await fetchHeldMessages()).find((each) => each.queue === queue && which(each));
    if (!held) return 'The process has moved on, so there is nothing to skip.';
    if (!held.messageId)
      throw new Error(
        `${held.name} has not said which message of its batch it is on. Try again in a moment. If it times out, they are tried one at a time.`,
      );
    openDialog(<SkipDialog held={held} messageId={held.messageId} />);
  }
  return (
    <Button
      compact
      variant={label ? 'ghost' : undefined}
      icon={SkipForward}
      label={label}
      needs="skipMessage"
      on={queue}
      run={run}
    >
      {label ? undefined : 'Skip the file'}
    </Button>
  );
}
