import { useId, useState } from 'react';
import type { Media } from '#contract';
import { act } from '../../api/act.js';
import { mediaName } from '../../domain/media/MediaLink.js';
import { useRerunnable } from '../../queries/etls.js';
import { Callout } from '../../ui/Callout.js';
import { Confirm } from '../../ui/Dialog.js';

export function RerunDialog({ media: { id, name } }: { media: Media }) {
  const { data: etls, error } = useRerunnable(id);
  const [queue, setQueue] = useState('');
  const chosen = etls?.find((etl) => etl.queue === queue);
  const fieldId = useId();

  async function run(): Promise<string> {
    await act('rerunMedia', { params: { id }, body: { etl: queue } });
    return `Running ${chosen?.name ?? queue} over ${mediaName(id, name)}.`;
  }
  return (
    <Confirm
      title={`Run an ETL over ${mediaName(id, name)}`}
      verb="Run"
      needs="rerunMedia"
      disabledReason={chosen ? undefined : 'Choose an ETL.'}
      run={run}
    >
      <div className="field">
        <label htmlFor={fieldId}>ETL</label>
        <select
          id={fieldId}
          className="input"
          value={queue}
          onChange={(event) => setQueue(event.target.value)}
        >
          <option value="">Choose…</option>
          {etls?.map((etl) => (
            <option key={etl.queue} value={etl.queue}>
              {etl.name} ({etl.planned ? 'again' : 'for the first time'})
            </option>
          ))}
        </select>
      </div>
      <p className="muted">
        The load reopens for a new pass, in which the ETL gets every file of its types. Its earlier
        errors give way to the new result, and what it found before is kept.
      </p>
      {error && <Callout tone="bad">{error.message}</Callout>}
      {etls?.length === 0 && (
        <Callout tone="warning">
          The catalog has no files of this media, or no ETL takes them.
        </Callout>
      )}
      {chosen && !chosen.kit && (
        <Callout tone="warning">
          {chosen.name} is not known to be built on the ETL kit, so it may record things twice.
        </Callout>
      )}
    </Confirm>
  );
}
