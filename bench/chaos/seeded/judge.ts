/** Holds a verdict against what the test made. It knows nothing of the plan, the receipts or the catalog. */
import type { Coverage, Media, Omission } from '#contract';
import { sha256, type MadeFile } from './tree.js';
import type { Sighting } from './witnesses.js';

export interface Truth {
  /** Where the source is on disk, and the first part of each file's path. */
  source: { folder: string; name: string };
  files: MadeFile[];
  /** By queue: whether its ETL should see a file. */
  owed: Map<string, (file: MadeFile) => boolean>;
  /** Something was done that may keep a file from an ETL for good. */
  mayLose: boolean;
}

export interface Outcome {
  media: Pick<Media, 'state' | 'pass'>;
  omissions: Pick<Omission, 'kind' | 'path' | 'queue' | 'etl'>[];
  coverage: Pick<Coverage, 'queue' | 'due' | 'done' | 'failed' | 'skipped'>[];
  sightings: Sighting[];
}

/** These take a whole media as one message, so their failure may name no file. */
const LINEAR = ['linear'];

/** An omission of one ETL explains nothing that another missed, unless the other depends on it. */
function explains(
  omission: Outcome['omissions'][number],
  queue: string,
  { path }: MadeFile,
  { folder, name }: Truth['source'],
): boolean {
  if (omission.kind === 'note') return false;
  const where = omission.queue ?? omission.etl;
  const named = omission.path === folder ? name : omission.path;
  if (named === null) return where === 'load' || (where === queue && LINEAR.includes(queue));
  if (path !== named && !path.startsWith(`${named}/`)) return false;
  if (where === 'expand') return path !== named || queue === 'expand';
  return where === queue ? path === named : [null, 'load', 'identify'].includes(where);
}

/** Everything that is wrong, in sentences, and how many times an ETL missed a file. */
export function judge(truth: Truth, outcome: Outcome): { wrong: string[]; missed: number } {
  const { media, omissions, coverage, sightings } = outcome;
  const wrong: string[] = [];
  let missed = 0;

  function miss(queue: string, file: MadeFile, mayMiss: boolean): void {
    const what = `${queue} missed ${file.path}`;
    missed++;
    if (media.state === 'complete') wrong.push(`False complete: ${what}`);
    else if (!omissions.some((omission) => explains(omission, queue, file, truth.source)))
      wrong.push(`Not named: ${what}`);
    else if (!mayMiss) wrong.push(`For no reason: ${what}`);
  }

  for (const [queue, owes] of truth.owed) {
    for (const file of truth.files.filter(owes)) {
      const seen = sightings.filter((each) => each.queue === queue && each.path === file.path);
      if (seen.length === 0) miss(queue, file, truth.mayLose);
      // A linear stage runs once in each pass.
      const most = LINEAR.includes(queue) ? media.pass : 1;
      if (seen.length > most || new Set(seen.map(({ job }) => job)).size < seen.length)
        wrong.push(`Twice: ${queue} committed ${file.path} ${seen.length} times`);
    }
  }
  const sealed = truth.files.filter(({ kind }) => kind === 'sealed');
  for (const file of sealed) miss('expand', file, true);

  const made = new Map(truth.files.map((file) => [file.path, file]));
  for (const { queue, path, sha256: read } of sightings) {
    const file = made.get(path);
    if (!file || sha256(file.bytes) !== read)
      wrong.push(`Never made: what ${queue} read as ${path}`);
    else if (!truth.owed.get(queue)?.(file)) wrong.push(`Not owed: ${queue} was given ${path}`);
  }
  for (const { queue, due, done, failed, skipped } of coverage) {
    if (due !== done + failed + skipped)
      wrong.push(`Coverage of ${queue}: ${due} due, but ${done} + ${failed} + ${skipped}`);
    const seen = new Set(sightings.filter((each) => each.queue === queue).map(({ path }) => path));
    if (truth.owed.has(queue) && done > seen.size)
      wrong.push(`Coverage of ${queue}: ${done} done, but it saw ${seen.size}`);
  }
  if (media.state !== 'complete' && !truth.mayLose && sealed.length === 0)
    wrong.push(`False alarm: nothing was lost, and it ended as ${media.state}`);
  return { wrong, missed };
}
