import { plural } from '#base';
import type { LoadReport, Media, Omission } from '#contract';
import { OMISSION_KINDS, omitted } from '../../domain/media/omissions.js';
import { notProcessed, spanBetween, stageSpan } from '../../domain/media/outcome.js';
import { formatCount } from '../../format/numbers.js';
import { cut, sentenceCase } from '../../format/text.js';
import { formatUtc } from '../../format/time.js';
import { useInvestigations } from '../../queries/media.js';
import { useStatus } from '../../queries/status.js';
import { STATES } from '../../ui/Badge.js';
import { Callout } from '../../ui/Callout.js';
import { Facts } from '../../ui/Stats.js';
import { MessageCounts } from './MessageCounts.js';
import { withOtherSenders } from './other-senders.js';
import { Section } from './Section.js';

function verdictOf(media: Media): string {
  if (media.state === 'complete')
    return 'Every message was finished, and nothing was set aside, lost or unreadable.';
  if (media.state !== 'complete-with-errors')
    return `The load had not ended when this report was made. ${media.diagnosis?.text ?? ''}`;
  const count = notProcessed(media);
  return `${count > 0 ? plural(count, 'item was', 'items were') : 'Some work was'} not processed. What is known is listed below.`;
}

const utc = (at: string | null) => at && formatUtc(at);

const OMISSION_COLUMNS = {
  What: (omission: Omission) => cut(omitted(omission), 2000),
  Kind: ({ kind }: Omission) => OMISSION_KINDS[kind].label,
  ETL: ({ etl, queue }: Omission) => etl ?? queue,
  Why: ({ reason }: Omission) => cut(reason, 2000),
};

/** Paper has no hover, so every time is in UTC, and every GUID is whole. */
export function Report({
  report: { media, stages, timeline, omissions, generatedAt },
}: {
  report: LoadReport;
}) {
  const { tone, icon, label } = STATES[media.state];
  const simulation = useStatus((status) => status.simulation);
  const investigation = useInvestigations().data?.find(({ id }) => id === media.investigationId);
  const notes = omissions.filter(({ kind }) => kind === 'note');
  return (
    <article className="card report">
      <header>
        <p className="muted">Load report, made by Les on {formatUtc(generatedAt)}</p>
        <h2>{media.name}</h2>
      </header>
      <Callout tone={tone} icon={icon}>
        <strong>{label}.</strong> {verdictOf(media)}
        {media.inferred && ' This outcome was inferred by an observer.'}
        {simulation && <strong> This load is a simulation.</strong>}
      </Callout>
      <Facts
        facts={{
          Media: <code>{media.id}</code>,
          Path: media.path,
          Investigation: media.investigationId && (
            <>
              {investigation?.name} <code>{media.investigationId}</code>
            </>
          ),
          Started: utc(media.startedAt),
          Finished:
            media.finishedAt &&
            `${utc(media.finishedAt)}, after ${spanBetween(media.startedAt, media.finishedAt)}`,
          Passes: media.pass > 1 && media.pass,
        }}
      />
      <MessageCounts media={media} />
      <Section
        title="Stages"
        rows={withOtherSenders(stages, media)}
        empty="No ETL has reported on this media."
        numeric={['Received', 'Sent', 'Took']}
        tight={['Stage', 'First report']}
        columns={{
          Stage: ({ stage }) => stage || '–',
          ETLs: ({ etls }) => etls.join(', '),
          'First report': ({ firstAt }) => utc(firstAt),

          Took: (stage) => stageSpan(stage) ?? '–',
          Received: ({ received }) => formatCount(received),
          Sent: ({ sent }) => formatCount(sent),
        }}
      />
      <Section
        title="Not processed"
        rows={omissions.filter(({ kind }) => kind !== 'note')}
        empty="Nothing."
        tight={['Kind', 'ETL']}
        columns={OMISSION_COLUMNS}
      />
      {notes.length > 0 && (
        <Section
          title="Without contents to process"
          rows={notes}
          tight={['Kind', 'ETL']}
          columns={OMISSION_COLUMNS}
        />
      )}
      <Section
        title="Timeline"
        rows={timeline.toSorted((a, b) => a.at.localeCompare(b.at) || Number(a.id) - Number(b.id))}
        empty="Nothing has happened yet."
        tight={['When', 'Event']}
        columns={{
          When: ({ at }) => utc(at),
          Event: ({ kind }) => sentenceCase(kind),
          Detail: ({ text }) => text,
        }}
      />
    </article>
  );
}
