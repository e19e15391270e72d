import { createHash } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { findStoredFile, readContents } from '#catalog';
import type { FileMessage } from '#codec';
import { CONTAINERS, CONTENT_TYPES as TYPES, type ContentType, type Job, NotYetError } from '#etl';
import { Series } from '../common/part-names.js';
import { readRange } from '../common/read-range.js';
import { standsAlone } from './part-headers.js';
import {
  type CataloguedPart,
  findOwnFile,
  findSiblings,
  findUnread,
  isBeingOpened,
} from './part-store.js';

/** The parts of a split file, in order. */
export interface Parts {
  series: Series;
  files: CataloguedPart[];
  /** The one part whose job opens them all. Absent if the job's own part cannot be joined to them. */
  leader?: CataloguedPart;
}

const CONTAINER_TYPES = new Set<number>(
  Object.keys(CONTAINERS).map((name) => TYPES[name as ContentType]),
);

const nameOf = ({ path }: CataloguedPart) => path.slice(path.lastIndexOf('/') + 1);

async function placeOf(job: Job, part: CataloguedPart) {
  const place = (await findStoredFile(job.sql, part.id))?.place;
  if (!place) throw new Error(`The contents of ${part.path} are missing from the depots`);
  return place;
}

/** A part's contents, which are checked at their end. */
async function* contentsOfPart(job: Job, part: CataloguedPart): AsyncGenerator<Buffer> {
  if (part.size === 0) return;
  const place = await placeOf(job, part);
  const md5 = createHash('md5');
  for await (const chunk of readContents(place, part.size)) {
    job.signal.throwIfAborted();
    job.progress();
    md5.update(chunk);
    yield chunk;
  }
  if (md5.digest('hex') !== part.md5)
    throw new Error(`The depot ${place.depotPath} is damaged: it no longer holds ${part.path}`);
}

export async function* joinedContents(job: Job, { files }: Parts): AsyncGenerator<Buffer> {
  for (const part of files) yield* contentsOfPart(job, part);
}

/** A name alone makes no part: backups are numbered too, and `.exe` may follow `.E99`. */
async function seriesOf(job: Job<FileMessage>, own: CataloguedPart): Promise<Series | undefined> {
  const { fileType, types } = job.message;
  const is = (type: ContentType) => [fileType, ...types].includes(TYPES[type]);
  const series = Series.of(own.path).find(({ kind, number }) =>
    kind === 'bytes' || kind === 'zip' ? number <= 1 || is('split') : is(kind),
  );
  if (!series) return undefined;
  const read = (start: number, end: number) => readRange(job, start, end);
  return (await standsAlone(series.kind, series.number, own.size, read)) ? undefined : series;
}

async function catalogued(job: Job<FileMessage>, own: CataloguedPart, series: Series) {
  const isPart = (path: string) => series.numberOf(path) !== undefined;
  // Before the catalog is read, so that no part can arrive between the two unseen.
  const mayGrow =
    own.origin === 'normal'
      ? (await findUnread(job, series.stem)).some(isPart)
      : own.parentId !== null && (await isBeingOpened(job, own.parentId));
  const siblings = mayGrow ? [] : await findSiblings(job, own, series.stem);
  const parts = siblings.filter(({ path }) => isPart(path));
  if (mayGrow || parts.some((part) => part.awaitsIdentify))
    throw new NotYetError(`The other parts of ${own.path} are still being read.`);

  // An archive may hold a name twice. The earlier counts, but each first part opens for itself.
  const byNumber = new Map(parts.reverse().map((part) => [series.numberOf(part.path)!, part]));
  if (series.number <= 1) byNumber.set(series.number, own);
  return series.arrange(byNumber);
}

/** As many of a run of parts as belong to its first. */
async function joinable(job: Job, series: Series, run: CataloguedPart[]) {
  const [first] = run;
  if (!first?.size) return [];
  if (series.kind === 'bytes') {
    const startsAfresh = ({ types }: CataloguedPart) =>
      CONTAINER_TYPES.has(types[0]!) && types[0] === first.types[0] && !types.includes(TYPES.split);
    const end = run.findIndex((part) => part !== first && startsAfresh(part));
    return end < 0 ? run : run.slice(0, end);
  }
  const place = await placeOf(job, first);
  const read = (start: number, end: number) =>
    buffer(readContents({ ...place, offset: place.offset + start }, end - start));
  return (await standsAlone(series.kind, 1, first.size, read)) ? [] : run;
}

/** The first part leads, unless nothing about it would bring it to Expand. */
function leaderOf({ kind }: Series, files: CataloguedPart[]): CataloguedPart | undefined {
  const mark = TYPES[kind === 'bytes' || kind === 'zip' ? 'split' : kind];
  const isOpened = (type: number) =>
    kind === 'bytes' ? CONTAINER_TYPES.has(type) : type === TYPES[kind];
  return files[0]?.types.some(isOpened)
    ? files[0]
    : files.find(({ types }) => types.includes(mark));
}

async function lookForParts(job: Job<FileMessage>): Promise<Parts | undefined> {
  const own = await findOwnFile(job);
  const series = own && (await seriesOf(job, own));
  if (!own || !series) return undefined;
  const { run, strays } = await catalogued(job, own, series);
  const files = await joinable(job, series, run);
  const report = (reason: string) => {
    // An earlier try committed it with its first checkpoint.
    if (job.resumeFrom === undefined) job.problem({ reason });
  };

  const joined = files.find(({ path, md5 }) => path === own.path && md5 === own.md5);
  if (!joined && series.number <= 1) return undefined;
  if (!joined) {
    let why = 'it does not belong with the parts of the same name';
    if (run.length === 0) why = `its ${series.kind === 'zip' ? 'last' : 'first'} part is missing`;
    else if (series.number > run.length) why = `the part after ${nameOf(run.at(-1)!)} is missing`;
    report(`It is a part of a split archive or image, and was not opened: ${why}.`);
    return { series, files };
  }
  const leader = leaderOf(series, files) ?? joined;
  if (leader.id === own.id && files.length === run.length && strays[0])
    report(`A part is missing between ${nameOf(run.at(-1)!)} and ${nameOf(strays[0])}.`);
  // A `.001` that follows a `.000` and has a type of its own is opened alone as well.
  if (leader.id !== own.id && series.number <= 1 && !own.types.includes(TYPES.split))
    return undefined;
  return { series, files, leader };
}

const found = new WeakMap<Job, Promise<Parts | undefined>>();

/**
 * The parts that the job's file is one of, or undefined if it is whole. It reports a part that is
 * missing, and throws NotYetError while one may still come.
 */
export function findParts(job: Job<FileMessage>): Promise<Parts | undefined> {
  if (!found.has(job)) found.set(job, lookForParts(job));
  return found.get(job)!;
}

/**
 * Saves the job's file into `folder`, with its other parts if it has any, under names by which a tool
 * finds the rest from the first. A later part is left to the job of the first, or has been reported.
 */
export async function gatherParts(
  job: Job<FileMessage>,
  folder: string,
): Promise<string[] | 'later-part'> {
  const parts = await findParts(job);
  if (parts && parts.leader?.id !== job.message.fileId) return 'later-part';
  const save = async (ending: string, contents: AsyncIterable<Buffer>) => {
    const path = join(folder, `part${ending}`);
    await pipeline(contents, createWriteStream(path, { flags: 'wx', mode: 0o600 }));
    return path;
  };
  if (!parts || (parts.files.length === 1 && parts.series.kind === 'bytes')) {
    const isEwf = [job.message.fileType, ...job.message.types].includes(TYPES.ewf);
    return [await save(isEwf ? '.E01' : '', job.contents())];
  }
  const paths: string[] = [];
  for (const [index, part] of parts.files.entries())
    paths.push(await save(parts.series.endingOf(index + 1), contentsOfPart(job, part)));
  return paths;
}
