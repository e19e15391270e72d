import { plural } from '#base';
import { exifFacts, OMISSION_LABELS, type FileDetail } from '#contract';

function aligned(facts: [string, string | number | false | null | undefined][]): string[] {
  const known = facts.filter(([, value]) => value);
  const width = Math.max(...known.map(([name]) => name.length));
  return known.map(([name, value]) => `${name.padEnd(width)}  ${value}`);
}

function section(title: string, lines: string[]): string[] {
  return lines.length === 0 ? [] : ['', title, ...lines.map((line) => `  ${line}`)];
}

const joined = (...parts: (string | null)[]): string => parts.filter(Boolean).join(': ');

export function describeFile(file: FileDetail): string[] {
  const later = file.eventCount - file.events.length;
  return [
    ...aligned([
      ['Path', file.path],
      ['Id', file.id],
      ['Type', file.type ?? file.kind],
      ['Size', file.md5 && plural(file.size, 'byte')],
      ['Origin', file.origin],
      ['Modified', file.modifiedAt],
      ['MD5', file.md5],
      ['SHA-256', file.sha256],
      ['Parent', file.parent?.path],
      ['Children', file.childCount],
      ['Remark', file.remark],
    ]),
    ...section(
      'Journey',
      aligned(
        file.journey.map(({ etl, outcome, proved }) => [
          etl,
          outcome === 'done' && !proved ? 'done (presumed)' : outcome,
        ]),
      ),
    ),
    ...section(
      'In the load report',
      file.omissions.map(({ kind, etl, queue, reason }) =>
        joined(OMISSION_LABELS[kind], etl ?? queue, reason),
      ),
    ),
    ...section(
      'Tags',
      file.tagReasons.map(({ name, reason }) => joined(name, reason)),
    ),
    ...section('EXIF', file.exif ? aligned(Object.entries(exifFacts(file.exif))) : []),
    ...section('Events', [
      ...file.events.map((event) => joined(event.startedAt, event.title, event.description)),
      ...(later > 0 ? [`and ${plural(later, 'later event')}`] : []),
    ]),
  ];
}
