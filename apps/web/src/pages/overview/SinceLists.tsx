import { memo, type ReactNode } from 'react';
import { Link } from 'react-router';
import { plural } from '#base';
import { notProcessed, particularsOf, type Media, type Summary } from '#contract';
import { MediaLink } from '../../domain/media/MediaLink.js';
import { WeakGrounds } from '../../domain/media/Verdict.js';
import { formatCount } from '../../format/numbers.js';
import { cut } from '../../format/text.js';
import { formatDay, formatMinute } from '../../format/time.js';
import { Time } from '../../ui/Time.js';
import { withQuery } from '../../ui/url-state.js';
import { asLocalField } from './period.js';

const dayAndMinute = (at: string | number) => `${formatDay(at)}, ${formatMinute(at)}`;

interface PartProps<Item> {
  title: string;
  part: { count: number; items: Item[] } | null;
  /** The page that lists them all. */
  all?: string;
  note?: string;
  row: (item: Item) => ReactNode;
}

function Part<Item>({ title, part, all, note, row }: PartProps<Item>) {
  return (
    <section aria-label={title} className="stack tight">
      <div className="row spread">
        <h3>
          {title} {part && <span className="muted figure">{formatCount(part.count)}</span>}
        </h3>
        {all && Boolean(part?.count) && (
          <Link className="link small" to={all} aria-label={`See all: ${title}`}>
            See all
          </Link>
        )}
      </div>
      {note && <p className="muted small">{note}</p>}
      {part?.count ? (
        <ul>
          {part.items.map((item, index) => (
            <li key={index}>{row(item)}</li>
          ))}
        </ul>
      ) : (
        <p className="muted">
          {part ? 'None.' : 'Your role or an access rule keeps this from you.'}
        </p>
      )}
    </section>
  );
}

function Line({ at, children }: { at?: string | null; children: ReactNode }) {
  return (
    <>
      <span className="grow">{children}</span>
      <span className="muted small figure">{at && <Time at={at} format={dayAndMinute} />}</span>
    </>
  );
}

function loadLine(media: Media) {
  const errors = notProcessed(media);
  return (
    <Line at={media.finishedAt}>
      <MediaLink strong id={media.id} name={media.name} /> <WeakGrounds media={media} />{' '}
      {errors > 0 && <span className="muted">{formatCount(errors)} not processed</span>}
    </Line>
  );
}

export const SinceLists = memo(function SinceLists({ summary }: { summary: Summary }) {
  const { since, withErrors, complete, deadLetters, timeouts, actions } = summary;
  const loads = (state: string) => withQuery('/loads', { state, since, sort: 'finished' });
  const unlisted = timeouts && timeouts.count > timeouts.items.length;
  return (
    <div className="since-lists card-body">
      <Part
        title="Ended with errors"
        part={withErrors}
        all={loads('complete-with-errors')}
        row={loadLine}
      />
      <Part title="Complete" part={complete} all={loads('complete')} row={loadLine} />
      <Part
        title="Timed out"
        part={timeouts}
        note={unlisted ? `The latest ${timeouts.items.length}.` : undefined}
        row={({ at, etl, pid, mediaId, mediaName }) => (
          <Line at={at}>
            <span className="name">{etl || 'An unnamed ETL'}</span>{' '}
            <span className="muted">
              process {pid}
              {mediaId && ', on'}
            </span>{' '}
            <MediaLink strong id={mediaId} name={mediaName} />
          </Line>
        )}
      />
      <Part
        title="Dead letters"
        part={deadLetters}
        all="/dead-letters"
        row={({ queue, count }) => (
          <Line>
            <span className="name">{queue}</span>{' '}
            <span className="muted">{plural(count, 'message')}</span>
          </Line>
        )}
      />
      <Part
        title="Done by people"
        part={actions}
        all={withQuery('/audit', { outcome: 'done', from: asLocalField(since).slice(0, 10) })}
        note={actions?.people
          .map(({ actor, count }) => `${actor}: ${formatCount(count)}`)
          .join(', ')}
        row={(entry) => (
          <Line at={entry.at}>
            <span className="name">{entry.actor}</span> <span className="mono">{entry.action}</span>{' '}
            <MediaLink strong id={entry.mediaId} name={entry.mediaName} />{' '}
            <span className="muted">{cut(particularsOf(entry), 100)}</span>
          </Line>
        )}
      />
    </div>
  );
});
