import { RotateCcw, Trash2 } from 'lucide-react';
import { plural } from '#base';
import type { DeadLetter } from '#contract';
import { act } from '../../api/act.js';
import type { Input } from '../../api/client.js';
import { cut } from '../../format/text.js';
import { Button } from '../../ui/Button.js';
import { Confirm } from '../../ui/Dialog.js';
import { closeDialog, openDialog } from '../../ui/dialogs.js';
import { shortGuid } from '../../ui/Guid.js';

export interface Target {
  body: NonNullable<Input<'retryDeadLetters'>['body']>;
  /** Such as `3 dead letters`. */
  title: string;
  /** Lines that say which. */
  which: string[];
  queues: string[];
}

export function subjectOf({ subject, fileId }: DeadLetter): string {
  return subject ?? `File ${shortGuid(fileId)}`;
}

export function targetOf(letters: DeadLetter[]): Target {
  const named = letters
    .slice(0, 5)
    .map((letter) => `${cut(subjectOf(letter), 200)}, from ${letter.queue}`);
  return {
    body: { ids: letters.map(({ id }) => id) },
    queues: [...new Set(letters.map(({ queue }) => queue))],
    title: letters.length === 1 ? 'this dead letter' : plural(letters.length, 'dead letter'),
    which: letters.length > 5 ? [...named, `and ${letters.length - 5} more`] : named,
  };
}

function askToDiscard({ body, title, which }: Target): void {
  async function run(): Promise<string> {
    const { count } = await act('discardDeadLetters', { body });
    return `Discarded ${plural(count, 'dead letter')}.`;
  }
  openDialog(
    <Confirm danger title={`Discard ${title}?`} verb="Discard" needs="discardDeadLetters" run={run}>
      <ul className="code">
        {which.map((line, index) => (
          <li key={index}>{line}</li>
        ))}
      </ul>
      <p className="muted">
        This cannot be undone. Each is recorded as a loss of its media, and stays in that
        load&rsquo;s report.
      </p>
    </Confirm>,
  );
}

interface Props {
  target: Target;
  /** What follows each verb. Without it the buttons show only their icons. */
  object?: string;
  compact?: boolean;
}

export function Actions({ target, object, compact = true }: Props) {
  async function retry(): Promise<string> {
    const { count } = await act('retryDeadLetters', { body: target.body });
    closeDialog();
    return `Put ${plural(count, 'message')} back on the bus.`;
  }
  const named = (verb: string) =>
    object === undefined
      ? ({ label: verb, variant: 'ghost' } as const)
      : { children: `${verb} ${object}`.trim() };
  return (
    <div className="row end">
      <Button
        compact={compact}
        icon={RotateCcw}
        needs="retryDeadLetters"
        on={target.queues}
        run={retry}
        {...named('Retry')}
      />
      <Button
        compact={compact}
        icon={Trash2}
        needs="discardDeadLetters"
        on={target.queues}
        onClick={() => askToDiscard(target)}
        {...named('Discard')}
      />
    </div>
  );
}
