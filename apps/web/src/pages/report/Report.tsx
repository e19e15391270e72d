import { formatBytes } from '#base';
import {
  MOST_CAUSES,
  OMISSION_LABELS,
  omitted,
  verdictOf,
  type LoadReport,
  type Omission,
} from '#contract';
import { Grounds, lookOf } from '../../domain/media/Verdict.js';
import { spanBetween, stageSpan } from '../../domain/media/outcome.js';
import { formatCount } from '../../format/numbers.js';
import { sentenceCase } from '../../format/text.js';
import { formatUtc } from '../../format/time.js';
import { useInvestigations } from '../../queries/media.js';
import { useStatus } from '../../queries/status.js';
import { Callout } from '../../ui/Callout.js';
import { Facts } from '../../ui/Stats.js';
import { MessageCounts } from './MessageCounts.js';
import { Section } from './Section.js';
import { withOtherSenders } from './other-senders.js';

const utc = (at: string | null) => at && formatUtc(at);

const OMISSION_COLUMNS = {
  What: (omission: Omission) => omitted(omission),
  Kind: ({ kind }: Omission) => OMISSION_LABELS[kind],
  ETL: ({ etl, queue }: Omission) => etl ?? queue,
  Why: ({ reason }: Omission) => reason,
};

/** Paper has no hover, so every time is in UTC, and every GUID is whole. */
export function Report({ report }: { report: LoadReport }) {
  const { media, started, files, bytes, coverage, causes, stages, timeline, omissions } = report;
  const { tone, icon, label } = lookOf(media);
  const simulation = useStatus((status) => status.simulation);
  const investigation = useInvestigations().data?.find(({ id }) => id === media.investigationId);
  const notes = omissions.filter(({ kind }) => kind === 'note');
  return (
    <article className="card report">
      <header>
        <p className="muted">
          Load report, made by Les {report.version} on {formatUtc(report.generatedAt)}
        </p>
        <h2>{media.name}</h2>
      </header>
      <Callout tone={tone} icon={icon}>
        <strong>{label}.</strong> {verdictOf(media)}
        {simulation && <strong> This load is a simulation.</strong>}
        <Grounds media={media} />
      </Callout>
      <Facts
        facts={{
          Media: <code>{media.id}</code>,
          Source: media.path ?? 'Not recorded',
          Files: files !== null && formatCount(files),
          Bytes: bytes !== null && `${formatCount(bytes)} (${formatBytes(bytes)})`,
          Investigation: media.investigationId && (
            <>
              {investigation?.name} <code>{media.investigationId}</code>
            </>
          ),
          'Started by': started?.by ?? 'Not recorded',
          Started: utc(media.startedAt),
          Finished:
            media.finishedAt &&
            `${utc(media.finishedAt)}, after ${spanBetween(media.startedAt, media.finishedAt)}`,
          'Loaded with': started && `Les ${started.version}`,
          Passes: media.pass > 1 && media.pass,
        }}
      />
      <Section
        title="Coverage"
        note="in files"
        rows={coverage}
        empty="The catalog has no file of this media."
        numeric={['Due', 'Done', 'Failed', 'Skipped']}
        tight={['Stage']}
        columns={{
          Stage: ({ stage }) => stage || '–',
          ETL: ({ etl, proved }) => (proved ? etl : `${etl} (presumed: no receipts)`),
          Due: ({ due }) => formatCount(due),
          Done: ({ done }) => formatCount(done),
          Failed: ({ failed }) => formatCount(failed),
          Skipped: ({ skipped }) => formatCount(skipped),
        }}
      />
      {causes.length > 0 && (
        <Section
          title="Omissions by cause"
          note={causes.length === MOST_CAUSES ? `the ${MOST_CAUSES} commonest` : undefined}
          rows={causes}
          numeric={['Count']}
          tight={['Kind', 'ETL']}
          columns={{
            Why: ({ reason }) => reason,
            Kind: ({ kind }) => OMISSION_LABELS[kind],
            ETL: ({ etl, queue }) => etl ?? queue,
            Count: ({ count }) => formatCount(count),
          }}
        />
      )}
      <Section
        title="Interventions"
        rows={report.interventions}
        empty="None."
        tight={['When']}
        columns={{ When: ({ at }) => utc(at), 'Who did what': ({ text }) => text }}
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
          title="Notes"
          note="passed over for a good reason, and no error"
          rows={notes}
          tight={['Kind', 'ETL']}
          columns={OMISSION_COLUMNS}
        />
      )}
      <MessageCounts media={media} />
      <Section
        title="Stages"
        note="in messages"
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
