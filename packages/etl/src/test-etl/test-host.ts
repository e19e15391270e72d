import { randomUUID } from 'node:crypto';
import type { Bus, Claim } from '#bus';
import { fileIdOf, fileNameOf } from '#catalog';
import {
  checkChild,
  chunksOf,
  DamagedError,
  damageProblem,
  type ChildFile,
} from '../child-file.js';
import type { Writer } from '../definition.js';
import type { ChildTaker, JobHost, RunningJob } from '../job.js';
import { runWriters } from '../outputs.js';
import { saveAndSendTags, saveEvents, saveVisits } from '../record-store.js';
import type { TestResult } from './result.js';

async function readChild({
  contents: source,
  problem,
}: ChildFile): Promise<{ contents?: Buffer; problem?: string }> {
  if (source === undefined) return { problem };
  const chunks: Buffer[] = [];
  try {
    // A copy, since a source may fill the same buffer again.
    for await (const chunk of chunksOf(source)) chunks.push(Buffer.from(chunk));
    return { contents: Buffer.concat(chunks), problem };
  } catch (error) {
    if (!(error instanceof DamagedError)) throw error;
    const contents = Buffer.concat(chunks);
    return {
      contents: contents.length > 0 ? contents : undefined,
      problem: damageProblem(error.message, contents.length),
    };
  }
}

/** Stands where a batch would, and keeps in memory what a commit would save. */
export class TestHost implements JobHost {
  readonly signal: AbortSignal = new AbortController().signal;
  readonly result: TestResult = {
    sent: [],
    added: [],
    tags: [],
    events: [],
    visits: [],
    problems: [],
    notes: [],
    checkpoints: [],
  };

  constructor(
    readonly bus: Bus,
    readonly claim: Claim,
    private readonly fileName: string,
    private readonly beforeCommit: () => Promise<void> | undefined,
  ) {}

  async checkpoint(job: RunningJob, state: unknown): Promise<void> {
    await job.adding;
    await this.commit(job);
    // A later try gets the state as JSON gives it back.
    this.result.checkpoints.push(JSON.parse(JSON.stringify(state) ?? 'null'));
  }

  /** The result has been handed over by then, so the problem is added to it. */
  onLateCall(reason: string, unsaved?: object): void {
    if (unsaved) this.result.problems.push({ reason, path: this.fileName });
  }

  markAlive(): void {}

  waitFor<T>(work: Promise<T>): Promise<T> {
    return work;
  }

  childrenOf(job: RunningJob): ChildTaker {
    const { added, problems, notes } = this.result;
    return {
      add: async (file) => {
        checkChild(file);
        const { origin = 'expanded', kind = 'file', modifiedAt, note } = file;
        const fileId = fileIdOf(job.row.FileID, file.key ?? randomUUID());
        const name = fileNameOf(Buffer.from(file.name)).text.replace(/^\.\//, '');
        const { contents, problem } = await readChild(file);
        if (added.some((earlier) => earlier.fileId === fileId)) return { fileId };
        added.push({ fileId, name, contents, origin, kind, modifiedAt, problem, note });
        const path = `${this.fileName}/${name}`;
        if (problem) problems.push({ fileId, path, reason: problem });
        if (note) notes.push({ fileId, path, reason: note });
        return { fileId };
      },
    };
  }

  async commit(job: RunningJob): Promise<void> {
    await this.beforeCommit();
    const { sent, problems, notes } = this.result;
    const hasReturned = job.phase === 'returned';
    if (hasReturned) job.phase = 'writing';
    await runWriters(this.bus.db, [job], (writer) => this.inMemory(writer));
    if (hasReturned) job.phase = 'saved';
    for (const outgoing of job.outgoing.splice(0)) {
      // A message that does not fit a row fails a real commit too.
      this.bus.codec.encodeRow(outgoing.message);
      sent.push(outgoing);
    }
    for (const { kind, reason, fileId, path } of job.omissions.splice(0)) {
      (kind === 'note' ? notes : problems).push({
        reason,
        fileId: fileId ?? undefined,
        path: path ?? (fileId === job.row.FileID ? this.fileName : undefined),
      });
    }
  }

  /** The kit's own writers save to the result. Any other runs as it is. */
  private inMemory(writer: Writer<unknown>): Writer<unknown> {
    const { tags, events, visits } = this.result;
    const listIn =
      <Item>(list: Item[]): Writer<Item> =>
      (_, entries) => {
        for (const { item } of entries) list.push(item);
        return Promise.resolve();
      };
    const listTags: typeof saveAndSendTags = (_, entries) => {
      for (const { item, job } of entries) {
        const { name, ...tag } = item;
        if (tags.some((each) => each.name === name && each.itemId === tag.itemId)) continue;
        tags.push(item);
        job.send(tag);
      }
      return Promise.resolve();
    };
    const standIns = new Map<unknown, unknown>([
      [saveAndSendTags, listTags],
      [saveEvents, listIn(events)],
      [saveVisits, listIn(visits)],
    ]);
    return (standIns.get(writer) ?? writer) as Writer<unknown>;
  }
}
