import { stringify } from 'csv-stringify/sync';
import { printableLines } from '#base';
import { OUTCOMES } from '#contract';
import type { Report } from './report.js';

// prettier-ignore
const COLUMNS = ['section', 'kind', 'at', 'until', 'stage', 'etl', 'queue', 'sent', 'received', 'count',
  'id', 'path', 'detail'] as const;

/** A cell that starts like a formula is marked as text, so that a file's name cannot run as one. */
function line(cells: Partial<Record<(typeof COLUMNS)[number], unknown>>): string {
  const values = COLUMNS.map((column) => cells[column]);
  return stringify(
    [values.map((cell) => (typeof cell === 'string' ? printableLines(cell) : cell))],
    {
      escape_formulas: true,
      record_delimiter: 'windows',
      quoted_match: /[\r\n;\t]/,
    },
  );
}

export async function* reportAsCsv(report: Report): AsyncGenerator<string> {
  const { generatedAt, media, started, files, bytes, stages, timeline, omissions } = report;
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
  const about = (kind: string, detail: string) => line({ section: 'about', kind, detail });
  yield about('version', report.version);
  if (started) yield about('started by', started.by) + about('loaded with', started.version);
  if (media.proof)
    yield line({ section: 'grounds', kind: media.proof.basis, detail: media.proof.text });
  if (files !== null) {
    yield line({ section: 'source', kind: 'files', count: files });
    yield line({ section: 'source', kind: 'bytes', count: bytes });
  }
  for (const etl of report.coverage) {
    const detail = etl.proved ? 'receipts' : 'presumed';
    for (const kind of OUTCOMES)
      yield line({ ...etl, section: 'coverage', kind, count: etl[kind], detail });
  }
  for (const { id: _id, reason, ...cause } of report.causes)
    yield line({ ...cause, section: 'cause', detail: reason });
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
  for await (const { kind, at, text } of report.interventions)
    yield line({ section: 'intervention', kind, at, detail: text });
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
