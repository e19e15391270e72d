import type { FileKind } from '#catalog';
import type { Job } from '#etl';
import type { Output } from './output.js';
import { type Archive, causesIn, Run } from './run.js';

/** The listing is held in memory, where an entry takes about this much beside its name. */
const ENTRY_BYTES = 200;
const MAX_LISTING_BYTES = 2 ** 29;

/** Text from 7-Zip is in Latin-1, a character for each byte. */
export interface Entry {
  /** A compressed stream, such as xz, has none. */
  name?: string;
  kind: FileKind;
  size?: number;
  crc?: number;
  modifiedAt?: Date;
  isEncrypted: boolean;
  /** Some formats keep a link's target here, and others as its contents. */
  target?: string;
}

export interface Listing {
  entries: Entry[];
  /** What is wrong with the archive as a whole. */
  faults: string[];
  /** Where the archive ends, if more bytes follow. */
  end?: number;
  volumes: number;
}

type Fields = Map<string, string>;

const KINDS: Record<string, FileKind> = {
  l: 'link',
  p: 'fifo',
  s: 'socket',
  c: 'device',
  b: 'device',
};

function entryOf(fields: Fields): Entry {
  const number = (name: string, radix = 10) =>
    fields.get(name) ? parseInt(fields.get(name)!, radix) : undefined;
  const size = number('Size');
  const attributes = `${fields.get('Attributes') ?? ''} ${fields.get('Mode') ?? ''}`;
  const type = /(?:^| )([-dlpscb])[-rwxsStT]{9}/.exec(attributes)?.[1] ?? '-';
  const isFolder = fields.get('Folder') === '+' || /^[A-Z]*D/.test(attributes) || type === 'd';
  const time = /^(\d{4}-\d\d-\d\d) (\d\d:\d\d:\d\d(\.\d{1,3})?)/.exec(fields.get('Modified') ?? '');
  const target = fields.get('Symbolic Link') || fields.get('Hard Link') || undefined;
  // Whatever else it claims to be, an entry that holds bytes is read.
  let kind: FileKind = type === 'l' || target ? 'link' : 'file';
  if (!size && kind === 'file') kind = isFolder ? 'folder' : (KINDS[type] ?? 'file');
  return {
    name: fields.get('Path'),
    kind,
    size: kind === 'file' ? size : (size ?? 0),
    crc: number('CRC', 16),
    modifiedAt: time ? new Date(`${time[1]}T${time[2]}Z`) : undefined,
    isEncrypted: fields.get('Encrypted') === '+',
    target,
  };
}

/** The next line, passing over a value of several lines, which 7-Zip puts between braces. */
export async function takeOwnLine(output: Output): Promise<string | undefined> {
  let line = await output.takeLine();
  while (line === '{') {
    do line = await output.takeLine();
    while (line !== undefined && line !== '}');
    line = await output.takeLine();
  }
  return line;
}

const FIELD = /^([A-Za-z][\w -]*?) = ([^]*)$/;
const TRAILING_BYTES = 'There are data after the end of archive';

async function readListing(output: Output): Promise<Listing | undefined> {
  const about: Fields = new Map();
  const faults = new Set<string>();
  let isFault = false;
  for (let line; (line = await takeOwnLine(output)) !== '----------';) {
    if (line === undefined) return undefined;
    const field = FIELD.exec(line);
    if (field) about.set(field[1]!, field[2]!);
    if (field?.[1] === 'ERROR' || field?.[1] === 'WARNING') faults.add(field[2]!);
    if (field || line === '' || line === '--') isFault = false;
    else if (/^(ERROR|WARNING)S:$/.test(line)) isFault = true;
    else if (isFault && line !== TRAILING_BYTES && faults.size < 10) faults.add(line);
  }

  const entries: Entry[] = [];
  let fields: Fields = new Map();
  for (let bytes = 0, line; (line = await takeOwnLine(output)) !== undefined;) {
    const field = FIELD.exec(line);
    if (field && !fields.has(field[1]!)) fields.set(field[1]!, field[2]!);
    if (line !== '' || fields.size === 0) continue;
    entries.push(entryOf(fields));
    bytes += ENTRY_BYTES + (fields.get('Path')?.length ?? 0);
    if (bytes > MAX_LISTING_BYTES) throw new TooManyEntriesError();
    fields = new Map();
  }
  const end = Number(about.get('Offset') ?? 0) + Number(about.get('Physical Size'));
  return {
    entries,
    faults: [...faults],
    end: about.has('Tail Size') ? end : undefined,
    volumes: Number(about.get('Volumes') ?? 1),
  };
}

class TooManyEntriesError extends Error {}

/** What an archive holds, or why 7-Zip could not open it. */
export async function list(job: Job, archive: Archive): Promise<Listing | string> {
  const run = new Run(job, archive, ['l', '-slt']);
  try {
    const listing = await readListing(run.output);
    const failure = await run.failure();
    if (!listing) return causesIn(failure ?? '');
    if (failure !== undefined && listing.faults.length === 0 && listing.end === undefined)
      listing.faults.push(causesIn(failure));
    return listing;
  } catch (error) {
    if (error instanceof TooManyEntriesError) return 'it has too many entries to list';
    throw error;
  } finally {
    await run.stop();
  }
}
