import type { FileMessage } from '#codec';
import { CONTAINERS, CONTENT_TYPES, contentTypeName, type Job } from '#etl';
import { type Opener, typesOf } from './openers.js';
import type { Parts } from './parts.js';

/** Undefined if the parts need a program that is not installed. */
function choose({ series, files }: Parts, installed: Opener[]): Opener | undefined {
  const openerOf = (types: number[]) =>
    installed.find((each) => typesOf(each).some((type) => types.includes(type)));
  if (series.kind === 'ewf') return openerOf([CONTENT_TYPES.ewf]);
  if (series.kind !== 'bytes') return openerOf([CONTENT_TYPES['7z']]);
  const types = files[0]!.types.filter((type) => type !== CONTENT_TYPES.split);
  const opener = openerOf(types);
  // Programs are given all the parts. Les's own readers take one file, so the parts are joined for them.
  if (opener?.programs || (opener && files.length === 1)) return opener;
  return opener || !containerOf(types) ? openerOf([CONTENT_TYPES.split]) : undefined;
}

const containerOf = (types: number[]) =>
  types.flatMap((type) => CONTAINERS[contentTypeName(type) ?? 'any'] ?? [])[0];

/** The opener for the job of the part that leads. Each part is a problem if there is none for them. */
export function openerForParts(
  job: Job<FileMessage>,
  parts: Parts,
  installed: Opener[],
): Opener | undefined {
  if (!parts.leader) return undefined;
  const opener = choose(parts, installed);
  if (opener) return parts.leader.id === job.message.fileId ? opener : undefined;
  const needs = parts.series.kind === 'zip' ? undefined : containerOf(parts.files[0]!.types);
  job.problem({
    reason: `It is a part of a split archive or image, and no ETL opened it. It needs ${needs?.openedBy ?? '7-Zip'}.`,
  });
  return undefined;
}
