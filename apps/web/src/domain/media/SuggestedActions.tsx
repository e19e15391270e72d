import type { Media } from '#contract';
import { SkipButton } from '../etls/SkipButton.js';
import { StartEtlButton } from '../etls/StartEtlButton.js';
import { ResumeButton } from './ResumeButton.js';
import { FinishButton, PriorityButton, RetryButton } from './actions.js';

/** The buttons that go with a diagnosis. */
export function SuggestedActions({ media }: { media: Media }) {
  const { action, code, queue } = media.diagnosis ?? {};
  return (
    <>
      {action === 'start-etl' && queue && (
        <StartEtlButton queue={queue}>Start an ETL</StartEtlButton>
      )}
      {(code === 'bottleneck' || code === 'behind-load') && queue && (
        <StartEtlButton queue={queue}>Start more processes</StartEtlButton>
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
