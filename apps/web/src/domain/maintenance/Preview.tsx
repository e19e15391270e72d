import { formatBytes } from '#base';
import type { DestructiveChoice } from '#contract';
import { formatCount } from '../../format/numbers.js';
import { usePreview } from '../../queries/maintenance.js';
import { Callout } from '../../ui/Callout.js';
import { Loaded } from '../../ui/States.js';

/** What a task would remove if it ran now. */
export function Preview({ task, mediaId }: { task: DestructiveChoice; mediaId?: string }) {
  return (
    <Loaded from={usePreview(task, mediaId)}>
      {({ summary, removes, keeps }) => (
        <>
          <Callout tone="warning">{summary}</Callout>
          {removes.length > 0 && (
            <ul className="preview" aria-label="What would go" tabIndex={0}>
              {removes.map(({ what, count, bytes }, index) => (
                <li key={index} className="row">
                  <span className="grow">{what}</span>
                  <span className="figure muted">
                    {[count !== null && formatCount(count), bytes !== null && formatBytes(bytes)]
                      .filter(Boolean)
                      .join(' · ')}
                  </span>
                </li>
              ))}
            </ul>
          )}
          {keeps.length > 0 && (
            <ul className="muted small stack tight" aria-label="What would stay">
              {keeps.map((sentence, index) => (
                <li key={index}>{sentence}</li>
              ))}
            </ul>
          )}
        </>
      )}
    </Loaded>
  );
}
