import { fileIdOf, findStoredFile } from '#catalog';
import type { FileMessage } from '#codec';
import { recordEvent, recordTag, type ChildFile, type Job } from '#etl';
import type { CommandEntry } from './command.js';
import type { Findings } from './findings.js';
import { outPrefixOf, textNameOf } from './names.js';

type Contents = Uint8Array | AsyncIterable<Uint8Array>;

/** Counted, never timed: a run with ordinary results must leave nothing behind if it fails. */
const RESULTS_PER_CHECKPOINT = 2000;
const CHARACTERS_PER_CHECKPOINT = 2 ** 24;

/** Hands what a program found to the job, and commits on the way when there is much of it. */
export class Results {
  private entries = 0;
  private readonly committedEntries: number;
  private held = { results: 0, characters: 0 };

  constructor(
    private readonly job: Job<FileMessage>,
    private readonly command: CommandEntry,
  ) {
    this.committedEntries = (job.resumeFrom as { entries?: number } | undefined)?.entries ?? 0;
  }

  async record({
    tag = [],
    event = [],
    problem = [],
    note = [],
  }: Partial<Findings>): Promise<void> {
    const { job } = this;
    for (const each of tag) {
      recordTag(job, { name: each.name, reason: each.reason ?? `Set by ${this.command.name}` });
      await this.count(each);
    }
    for (const each of event) await this.once(each, () => recordEvent(job, each));
    for (const reason of problem) await this.once(reason, () => job.problem({ reason }));
    for (const reason of note) await this.once(reason, () => job.note({ reason }));
  }

  /** False if a limit was passed, which the kit has reported. */
  addText(contents: Contents): Promise<boolean> {
    return this.add({
      key: this.keyOf('text'),
      name: textNameOf(this.command),
      origin: 'generated',
      contents,
    });
  }

  /** As `addText`, for a file in the folder `{out}`. */
  async addLeftFile(name: Buffer, contents: Contents): Promise<boolean> {
    const { command, job } = this;
    const key = this.keyOf(`out/${name.toString('hex')}`);
    // One that an earlier try committed would count twice towards the limit of size.
    const id = fileIdOf(job.message.fileId, key);
    if (job.resumeFrom !== undefined && (await findStoredFile(job.sql, id))) return true;
    const prefixed = Buffer.concat([Buffer.from(outPrefixOf(command)), name]);
    return this.add({ key, name: prefixed, origin: command.origin, contents });
  }

  private keyOf(part: string): string {
    return `command ${this.command.name}/${part}`;
  }

  private async add(file: ChildFile): Promise<boolean> {
    const added = await this.job.addFile(file);
    await this.count(file.key);
    return added !== null;
  }

  /** Tags and files may be given twice, but an event or an entry in the report would be doubled. */
  private async once(result: unknown, give: () => unknown): Promise<void> {
    if (++this.entries <= this.committedEntries) return;
    give();
    await this.count(result);
  }

  private async count(result: unknown): Promise<void> {
    const { held } = this;
    held.characters += JSON.stringify(result).length;
    if (++held.results < RESULTS_PER_CHECKPOINT && held.characters < CHARACTERS_PER_CHECKPOINT)
      return;
    this.held = { results: 0, characters: 0 };
    await this.job.checkpoint({ entries: Math.max(this.entries, this.committedEntries) });
  }
}
