import { Readable } from 'node:stream';
import type { Bus, Claim, Omission, Outgoing, Sql } from '#bus';
import { mediaOf, type Message, type QueueRow } from '#codec';
import type { AddedFile, ChildFile } from './child-file.js';
import { readContents } from './contents.js';
import type { Finding, Job, Outputs, Writer } from './definition.js';

/** Takes the children of one job, one at a time. */
export interface ChildTaker {
  add(file: ChildFile): Promise<AddedFile | null>;
}

/** What a job needs of the batch that it is part of. */
export interface JobHost {
  bus: Bus;
  claim: Claim;
  signal: AbortSignal;
  checkpoint(job: RunningJob, state: unknown): Promise<void>;
  /** `unsaved` is the problem, if no commit to come will save it. */
  onLateCall(reason: string, unsaved?: Omission): void;
  childrenOf(job: RunningJob): ChildTaker;
  markAlive(): void;
  waitFor<T>(work: Promise<T>): Promise<T>;
}

const runEach: Writer<(sql: Sql, job: Outputs) => Promise<unknown>> = async (sql, entries) => {
  for (const { item: change, job } of entries) await change(sql, job);
};

/** Collects what a handler asks for, until a commit takes it. */
export class RunningJob implements Job {
  outgoing: Outgoing[] = [];
  omissions: Omission[] = [];
  gathered: { writer: Writer<unknown>; item: unknown }[] = [];
  /**
   * `returned` waits for its commit, `writing` is while that runs its writers, and `saved` is once it has
   * taken the job's outputs. Nothing of a job that `failed` is kept.
   */
  phase: 'handling' | 'returned' | 'writing' | 'saved' | 'failed' = 'handling';
  /** Settles once every file so far is added. After one has failed it stays rejected, and so fails the job. */
  adding?: Promise<unknown>;
  private checkpointing?: Promise<void>;
  private children?: ChildTaker;
  private lateCalls?: Set<string>;
  subject?: string;
  fraction?: number;

  constructor(
    private readonly host: JobHost,
    readonly row: QueueRow,
    readonly message: Message,
  ) {}

  get id(): string {
    return this.row.QueueItemID;
  }
  get attempt(): number {
    return (this.host.claim.earlier?.failures ?? 0) + 1;
  }
  get resumeFrom(): unknown {
    return this.host.claim.earlier?.state ?? undefined;
  }
  get signal(): AbortSignal {
    return this.host.signal;
  }
  get sql(): Sql {
    return this.host.bus.db;
  }
  get bus(): Bus {
    return this.host.bus;
  }

  // Arrow functions, so that a handler may take them apart from the job: `({ send }) => …`.
  contents = (range: { start?: number; end?: number } = {}): Readable => {
    // Reading does no harm, whereas an error in a stream that nobody awaits would end the process.
    const signal = this.isLate('contents') ? new AbortController().signal : this.signal;
    return readContents(this, range, signal, () => this.host.markAlive());
  };

  send = (message: Message, queue?: string): void => {
    if (this.isLate('send')) return;
    const { routeId = this.message.routeId, priority = this.message.priority } = message;
    this.outgoing.push({ message: { ...message, routeId, priority }, queue });
    this.host.markAlive();
  };

  addFile = (file: ChildFile): Promise<AddedFile | null> => {
    // A stream may fail while it waits its turn. Reading it then throws that error.
    const stream = file?.contents instanceof Readable ? file.contents.on('error', () => {}) : null;
    if (this.phase !== 'handling') {
      stream?.destroy();
      this.reportLate('addFile');
      return Promise.resolve(null);
    }
    const children = (this.children ??= this.host.childrenOf(this));
    // A commit must not meet a file whose contents came after the depot was synced.
    const added = Promise.all([this.adding, this.checkpointing])
      .then(() => children.add(file))
      .finally(() => stream?.destroy());
    added.catch(() => {});
    this.adding = added;
    return added;
  };

  write = (change: (sql: Sql, job: Outputs) => Promise<unknown>): void => {
    if (!this.isLate('write')) this.gather(runEach, change);
  };

  gather = <Item>(writer: Writer<Item>, item: Item): void => {
    if (this.isLate('gather')) return;
    this.gathered.push({ writer: writer as Writer<unknown>, item });
    this.host.markAlive();
  };

  problem = (finding: Finding): void => this.omit('problem', finding);

  note = (finding: Finding): void => this.omit('note', finding);

  checkpoint = (state?: unknown): Promise<void> => {
    if (this.phase === 'handling') return (this.checkpointing = this.host.checkpoint(this, state));
    this.reportLate('checkpoint');
    return Promise.resolve();
  };

  progress = ({ subject = this.subject, fraction = this.fraction } = {}): void => {
    this.subject = subject;
    this.fraction = Number.isFinite(fraction) ? fraction : undefined;
    this.host.markAlive();
  };

  waitFor = <T>(work: Promise<T>): Promise<T> => this.host.waitFor(work);

  private omit(kind: 'problem' | 'note', finding: Finding): void {
    if (this.isLate(kind, finding)) return;
    const omission = this.omissionOf(kind, finding);
    if (!omission) throw new Error(`No media to report this for: ${finding.reason}`);
    this.omissions.push(omission);
  }

  /** Undefined when the message belongs to no media. */
  omissionOf(kind: 'problem' | 'note', finding: Finding): Omission | undefined {
    const { message, row } = this;
    const mediaId = mediaOf(message);
    if (!mediaId) return undefined;
    const { queue, owner } = this.host.claim;
    const ownFile = message.kind === 'carve' ? row.ParentID : row.FileID;
    const fileId = finding.fileId ?? (finding.path === undefined ? ownFile : null);
    const pass = message.kind === 'stage-start' ? message.pass : undefined;
    return { ...finding, kind, mediaId, fileId, queue, etl: owner.name, pass };
  }

  private isLate(call: string, finding?: Finding): boolean {
    if (this.phase === 'handling' || this.phase === 'writing') return false;
    this.reportLate(call, finding);
    return true;
  }

  /** Once for each kind of call, since a loop that was left running may make it without end. */
  private reportLate(call: string, finding?: Finding): void {
    // What is left running of a try that threw is expected, and the try has counted as a failure.
    if (this.phase === 'failed' || this.lateCalls?.has(call)) return;
    (this.lateCalls ??= new Set()).add(call);
    const said = finding ? ` It said: ${finding.reason}` : '';
    const reason = `${this.host.claim.owner.name} called job.${call} after its handler had returned, so that work is not part of the load. The handler must await all that it starts.${said}`;
    const problem = this.omissionOf('problem', { reason });
    if (problem && this.phase !== 'saved') this.omissions.push(problem);
    this.host.onLateCall(
      `${reason} (file ${this.row.FileID})`,
      this.phase === 'saved' ? problem : undefined,
    );
  }
}
