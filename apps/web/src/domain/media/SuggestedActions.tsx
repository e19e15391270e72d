import { Copy, Play } from 'lucide-react';
import type { Media } from '#contract';
import { useRegistry } from '../../queries/etls.js';
import { Button, ButtonLink } from '../../ui/Button.js';
import { Dialog } from '../../ui/Dialog.js';
import { copy } from '../../ui/clipboard.js';
import { openDialog } from '../../ui/dialogs.js';
import { withQuery } from '../../ui/url-state.js';
import { SkipButton } from '../etls/SkipButton.js';
import { ResumeButton } from './ResumeButton.js';
import { FinishButton, PriorityButton, RetryButton } from './actions.js';

/** Les cannot start a process on another machine, so it says how. */
function StartEtlDialog({ queue }: { queue: string }) {
  const etl = useRegistry().data?.find((registered) => registered.queue === queue);
  // A name comes from the bus, so only a plain word may go into a command that someone will paste.
  const command = `les etl ${etl && /^\w[\w-]*$/.test(etl.name) ? etl.name.toLowerCase() : 'NAME'} --database-url URL`;
  const footer = <ButtonLink to={withQuery('/queues', { queue })}>See the queue</ButtonLink>;
  return (
    <Dialog title={`Start ${etl?.name ?? 'an ETL'} for the queue ${queue}`} footer={footer}>
      <p>
        Start it on any machine that reaches the bus, and the load resumes by itself. For one of the
        built-in ETLs:
      </p>
      <div className="code row">
        <code className="grow">{command}</code>
        <Button
          variant="ghost"
          compact
          icon={Copy}
          label="Copy the command"
          onClick={() => void copy(command)}
        />
      </div>
      <p className="muted">
        For an ETL of your own, give the path of its module in place of the name.
      </p>
    </Dialog>
  );
}

/** The buttons that go with a diagnosis. */
export function SuggestedActions({ media }: { media: Media }) {
  const { action, queue } = media.diagnosis ?? {};
  return (
    <>
      {action === 'start-etl' && queue && (
        <Button compact icon={Play} onClick={() => openDialog(<StartEtlDialog queue={queue} />)}>
          Start an ETL
        </Button>
      )}
      {action === 'resume-queue' && queue && <ResumeButton compact queue={queue} />}
      {action === 'retry' && <RetryButton compact media={media} />}
      {action === 'raise-priority' && (
        <PriorityButton compact media={media}>
          Raise the priority
        </PriorityButton>
      )}
      {media.diagnosis?.code === 'slow-file' && queue && (
        <SkipButton queue={queue} which={({ mediaIds }) => mediaIds.includes(media.id)} />
      )}
      {media.state === 'stalled' && <FinishButton compact media={media} />}
    </>
  );
}
