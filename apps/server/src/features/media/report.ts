import { stringify } from 'csv-stringify/sync';
import { everyItem } from '#base';
import type { Bus } from '#bus';
import type { Media, Omission, Stage, TimelineEntry } from '#contract';
import { iso } from '../../store/index.js';
import { listOmissions, listTimeline } from './events.js';
import { readStages } from './stages.js';

/** A report is streamed, since a bad load may have a million omissions and must list every one. */
export interface Report {
  generatedAt: string;
  media: Media;
  stages: Stage[];
  timeline: AsyncIterable<TimelineEntry>;
  omissions: AsyncIterable<Omission>;
}

export async function openReport({ db, maintenanceQueue }: Bus, media: Media): Promise<Report> {
  const { rows } = await db.query<{ now: string }>(`SELECT ${iso('now()')} AS now`);
  return {
    generatedAt: rows[0]!.now,
    media,
    stages: await readStages(db, media.id, maintenanceQueue),
    timeline: everyItem((query) => listTimeline(db, media.id, query, 'asc')),
    omissions: everyItem((query) => listOmissions(db, media.id, query)),
  };
}

export async function* reportAsJson({
  timeline,
  omissions,
  ...head
}: Report): AsyncGenerator<string> {
  yield JSON.stringify(head).slice(0, -1);
  for (const [name, items] of Object.entries({ timeline, omissions })) {
    yield `,"${name}":[`;
    let separator = '';
    for await (const item of items) {
      yield separator + JSON.stringify(item);
      separator = ',';
    }
    yield ']';
  }
  yield '}';
}

// prettier-ignore
const COLUMNS = ['section', 'kind', 'at', 'until', 'stage', 'etl', 'queue', 'sent', 'received', 'count',
  'id', 'path', 'detail'] as const;

/** A cell that starts like a formula is marked as text, so that a file's name cannot run as one. */
function line(cells: Partial<Record<(typeof COLUMNS)[number], unknown>>): string {
  return stringify([COLUMNS.map((column) => cells[column])], {
    escape_formulas: true,
    record_delimiter: 'windows',
    quoted_match: /[\r\n;\t]/,
  });
}

export async function* reportAsCsv({
  generatedAt,
  media,
  stages,
  timeline,
  omissions,
}: Report): AsyncGenerator<string> {
  // Without the byte-order mark, Excel reads the file in the system's code page.
  yield `\uFEFF${COLUMNS.join(',')}\r\n`;
  const { id, state, startedAt, finishedAt, sent, received, path, name, inferred } = media;
  yield line({ section: 'report', kind: inferred ? 'inferred' : 'generated', at: generatedAt });
  yield line({
    section: 'media',
    kind: state,
    at: startedAt,
    until: finishedAt,
    sent,
    received,
    id,
    path,
    detail: name,
  });
  for (const stage of stages) {
    const kind = stage.linear ? 'linear' : 'streaming';
    yield line({
      ...stage,
      section: 'stage',
      kind,
      at: stage.firstAt,
      until: stage.lastAt,
      etl: stage.etls.join(', '),
    });
  }
  for await (const { kind, at, text } of timeline)
    yield line({ section: 'timeline', kind, at, detail: text });
  for await (const omission of omissions) {
    yield line({
      ...omission,
      section: 'not processed',
      id: omission.fileId,
      detail: omission.reason,
    });
  }
}
