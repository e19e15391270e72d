import { crc32 } from 'node:zlib';
import { DamagedError, type Job } from '#etl';
import { type Entry, takeOwnLine } from './listing.js';
import { LINE_END, type Output } from './output.js';
import { type Archive, causesIn, Run } from './run.js';

/** `-` is extracted, and `T` is passed over after an error in the same solid block. */
const ACTION = /^[-T] ([^]*)$/;
const ERROR = 'ERROR: ';
/** Room for an error's words, beside the name that follows them. */
const ERROR_BYTES = 200;
const SUMMARY = /^(Everything is Ok|)$/;

const withoutSlash = (name: string) => name.replace(/[/\\]$/, '');

/**
 * One `7z x -so` for a whole archive, cut into its members. Sizes alone cannot do that: 7-Zip extracts
 * some formats in another order than it lists them, and gives fewer bytes or none of a member that
 * fails. So its log goes into the same pipe, where each member is a line with its name, its bytes, and
 * a line with an error if there was one.
 */
export class Extraction {
  /** Those not yet met, by name, the last first. */
  private readonly waiting = new Map<string, Entry[]>();
  private readonly run: Run;
  private readonly output: Output;
  /** Others list a CRC of 16 bits, or a sum. */
  private readonly listsCrc32: boolean;
  private hasStarted = false;
  private hasFailedMember = false;
  /** The output was not what the listing promised, so nothing more of it can be trusted. */
  private isLost = false;

  constructor(job: Job, archive: Archive, entries: Entry[], leftOut: string[]) {
    for (const entry of entries.toReversed()) {
      const name = withoutSlash(entry.name ?? '');
      if (!this.waiting.get(name)?.push(entry)) this.waiting.set(name, [entry]);
    }
    this.listsCrc32 = ['7z', 'zip', 'rar', 'rar5', 'arj'].includes(archive.format);
    const args = ['x', '-so', '-bb1', '-bso2', '-bse2', ...leftOut.map((name) => `-x!${name}`)];
    this.run = new Run(job, archive, args, true);
    this.output = this.run.output;
  }

  private namesakesOf(line: string | undefined): Entry[] | undefined {
    const name = ACTION.exec(line ?? '')?.[1];
    const entries = name === undefined ? undefined : this.waiting.get(withoutSlash(name));
    return entries?.length ? entries : undefined;
  }

  /** The entry whose bytes come next. `contents` must be read to its end before this is called again. */
  async next(): Promise<Entry | undefined> {
    if (this.isLost) return undefined;
    let line = await takeOwnLine(this.output);
    while (!this.hasStarted && line !== undefined && !ACTION.test(line))
      line = await takeOwnLine(this.output);
    this.hasStarted = true;
    const entry = this.namesakesOf(line)?.pop();
    this.isLost = !entry && !SUMMARY.test(line ?? '');
    return entry;
  }

  /** Where the line with this entry's error starts in `bytes`, up to `last`, and what it says. */
  private findError(bytes: Buffer, last: number, { name = '' }: Entry) {
    const ending = ` : ${name}${LINE_END}`;
    const starts = bytes.subarray(0, last + ERROR.length);
    for (let at = -1; (at = starts.indexOf(ERROR, at + 1, 'latin1')) >= 0;) {
      const text = bytes.toString('latin1', at + ERROR.length, at + ERROR_BYTES + ending.length);
      const cause = text.slice(0, Math.max(0, text.indexOf(ending)));
      if (cause && !/\n|ERROR: /.test(cause))
        return { at, cause, length: ERROR.length + cause.length + ending.length };
    }
    return undefined;
  }

  private peekFor({ name = '' }: Entry): Promise<Buffer> {
    return this.output.peek(2 * (ERROR_BYTES + name.length + 8));
  }

  /** Why 7-Zip gives no byte of the entry, if it says so at once. */
  async refusal(entry: Entry): Promise<string | undefined> {
    return this.findError(await this.peekFor(entry), 0, entry)?.cause;
  }

  private async isAtLog(): Promise<boolean> {
    const line = await this.output.peekLine();
    return line !== undefined && (SUMMARY.test(line) || this.namesakesOf(line) !== undefined);
  }

  async *contents(entry: Entry): AsyncGenerator<Buffer> {
    // The size of a link may be that of a target which is not written.
    if (entry.target !== undefined && (await this.isAtLog())) return;
    const margin = ERROR_BYTES + (entry.name?.length ?? 0) + 8;
    let crc = 0;
    for (let left = entry.size ?? 0; ;) {
      const ahead = await this.peekFor(entry);
      // The start of an error's line must not be given out before its end is in sight.
      const sure = Math.min(
        left,
        ahead.length >= 2 * margin ? ahead.length - margin : ahead.length,
      );
      const error = this.findError(ahead, sure, entry);
      if (error) {
        this.hasFailedMember = true;
        const last = this.output.take(error.at);
        this.output.take(error.length);
        yield last;
        throw new DamagedError(`7-Zip reports “${error.cause}”`);
      }
      if (sure === 0) {
        this.isLost = left > 0 || !(await this.isAtLog());
        break;
      }
      const chunk = this.output.take(sure);
      left -= sure;
      if (entry.crc !== undefined) crc = crc32(chunk, crc);
      yield chunk;
    }
    if (this.isLost) {
      // If 7-Zip was killed, the archive is not to blame.
      if ((await this.output.peek(1)).length === 0) await this.run.failure();
      throw new DamagedError(`7-Zip did not give the ${entry.size} bytes that it listed`);
    }
    if (entry.crc && entry.crc !== crc && this.listsCrc32)
      throw new DamagedError('its checksum is wrong');
  }

  /** The entries that never came, and what went wrong beyond the members that have been blamed. */
  async finish(): Promise<{ missed: Entry[]; fault?: string }> {
    const missed = [...this.waiting.values()].flatMap((entries) => entries.toReversed());
    if (this.isLost) return { missed, fault: 'what it extracted is not what it listed' };
    let summary = '';
    for await (const chunk of this.output.rest()) {
      summary += chunk.toString();
      if (summary.length > 2 ** 16) return { missed, fault: 'it extracted more than it listed' };
    }
    const hasFailed = (await this.run.failure()) !== undefined;
    return { missed, fault: hasFailed && !this.hasFailedMember ? causesIn(summary) : undefined };
  }

  stop(): Promise<void> {
    return this.run.stop();
  }
}

async function listsAny(job: Job, archive: Archive, filter: string[]): Promise<boolean> {
  const run = new Run(job, archive, ['l', '-ba', ...filter]);
  try {
    return (await run.output.peek(1)).length > 0;
  } finally {
    await run.stop();
  }
}

/** The contents of one entry, by a run of its own. Without a name, it must be the archive's only one. */
export async function* extractOne(
  job: Job,
  archive: Archive,
  name?: string,
): AsyncGenerator<Buffer> {
  const only = name === undefined ? [] : [`-i!${name}`];
  const run = new Run(job, archive, ['x', '-so', '-bso0', ...only]);
  try {
    const isEmpty = (await run.output.peek(1)).length === 0;
    yield* run.output.rest();
    const failure = await run.failure();
    if (failure !== undefined) throw new DamagedError(`7-Zip reports “${causesIn(failure)}”`);
    // A name that matches nothing is no error to 7-Zip, and would pass for an empty file.
    if (isEmpty && name !== undefined && !(await listsAny(job, archive, only)))
      throw new DamagedError('7-Zip does not find it by its name');
  } finally {
    await run.stop();
  }
}
