import { formatBytes, plural, printable } from '#base';
import {
  groundsOf,
  MOST_CAUSES,
  OMISSION_LABELS,
  omitted,
  OUTCOMES,
  verdictOf,
  type Omission,
  type OmissionCause,
} from '#contract';
import type { Report } from './report.js';

const figure = (count: number | string): string => BigInt(count).toLocaleString('en-US');
const utc = (at: string): string => `${at.slice(0, 10)} ${at.slice(11, 19)} UTC`;
const heading = (title: string): string[] => ['', title, '-'.repeat(title.length)];

/** The first column is text, and the rest are figures. */
function table(rows: string[][]): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths = cells[0]!.map((_, at) => Math.max(...cells.map((row) => row[at]!.length)));
  return cells.map((row) =>
    row
      .map((cell, at) => (at === 0 ? cell.padEnd(widths[at]!) : cell.padStart(widths[at]!)))
      .join('  '),
  );
}

function facts({ media, started, files, bytes, generatedAt, version }: Report): string[] {
  const { proof, finishedAt } = media;
  return Object.entries({
    Verdict: `${media.state}. ${verdictOf(media)}`,
    Grounds: proof && groundsOf(proof),
    Media: media.id,
    Investigation: media.investigationId,
    Source: media.path ?? 'not recorded',
    Files: files !== null && figure(files),
    Bytes: bytes !== null && `${figure(bytes)} (${formatBytes(bytes)})`,
    'Started by': started?.by ?? 'not recorded',
    Started: utc(media.startedAt),
    Finished: finishedAt && utc(finishedAt),
    Passes: media.pass > 1 && `${media.pass}`,
    Messages: `${figure(media.sent)} sent, ${figure(media.received)} received`,
    'Loaded with': started && `Les ${started.version}`,
    'Report made': `${utc(generatedAt)}, by Les ${version}`,
  }).flatMap(([name, value]) => (value ? `${name}:`.padEnd(15) + value : []));
}

function coverageLines({ coverage }: Report): string[] {
  if (coverage.length === 0) return ['The catalog has no file of this media.'];
  const lines = table([
    ['ETL', 'Stage', 'Due', 'Done', 'Failed', 'Skipped'],
    ...coverage.map((row) => [
      row.proved ? row.etl : `${row.etl} *`,
      `${row.stage}`,
      ...OUTCOMES.map((outcome) => figure(row[outcome])),
    ]),
  ]);
  if (coverage.every(({ proved }) => proved)) return lines;
  return [...lines, '* It gave no receipts, so what it did is presumed from the message counts.'];
}

function labelOf({ kind, etl, queue }: Omission | OmissionCause): string {
  return [OMISSION_LABELS[kind], etl ?? queue].filter(Boolean).join(', ');
}

function causeLines({ causes }: Report): string[] {
  if (causes.length === 0) return ['None.'];
  const width = Math.max(...causes.map(({ count }) => figure(count).length));
  return [
    ...causes.map(
      (cause) => `${figure(cause.count).padStart(width)}  ${labelOf(cause)}: ${cause.reason}`,
    ),
    ...(causes.length < MOST_CAUSES
      ? []
      : [`These are the ${plural(MOST_CAUSES, 'commonest cause')}.`]),
  ];
}

function stageLines({ stages }: Report): string[] {
  if (stages.length === 0) return ['No ETL has reported on this media.'];
  return table([
    ['ETLs', 'Stage', 'Received', 'Sent'],
    ...stages.map(({ etls, stage, received, sent }) => [
      etls.join(', '),
      `${stage}`,
      figure(received),
      figure(sent),
    ]),
  ]);
}

async function* eventLines(
  events: AsyncIterable<{ at: string; text: string }>,
): AsyncGenerator<string> {
  let none = true;
  for await (const { at, text } of events) {
    none = false;
    yield `${utc(at)}  ${text}`;
  }
  if (none) yield 'None.';
}

async function* omissionLines(omissions: AsyncIterable<Omission>): AsyncGenerator<string> {
  let section: string | undefined;
  for await (const omission of omissions) {
    const title = omission.kind === 'note' ? 'Notes, which are not errors' : 'Not processed';
    if (title !== section) yield* heading((section = title));
    yield omitted(omission);
    yield `    ${labelOf(omission)}: ${omission.reason}`;
  }
}

async function* linesOf(report: Report): AsyncGenerator<string> {
  yield* [`Load report: ${report.media.name}`, '', ...facts(report)];
  yield* [...heading('Coverage, in files'), ...coverageLines(report)];
  yield* [...heading('Omissions by cause'), ...causeLines(report)];
  yield* heading('Interventions');
  yield* eventLines(report.interventions);
  yield* omissionLines(report.omissions);
  yield* [...heading('Stages, in messages'), ...stageLines(report)];
  yield* heading('Timeline');
  yield* eventLines(report.timeline);
  // A report that was cut short must not pass for a whole one.
  yield* ['', 'End of the report.'];
}

/** Every line is made harmless here, so that no name can forge a line or steer a terminal. */
export async function* reportAsText(report: Report): AsyncGenerator<string> {
  for await (const line of linesOf(report)) yield `${printable(line)}\n`;
}
