import type { Readable } from 'node:stream';
import type { Bus, Claim, Omission, Outgoing, Sql } from '#bus';
import { mediaOf, type Message, type QueueRow } from '#codec';
import { readContents } from './contents.js';
import type { Finding, Job, Outputs, Writer } from './definition.js';

/** What a job needs of the batch that it is part of. */
export interface JobHost {
  bus: Bus;
  claim: Claim;
  signal: AbortSignal;
  checkpoint(job: RunningJob, state: unknown): Promise<void>;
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
  contents = (range: { start?: number; end?: number } = {}): Readable =>
    readContents(this.message, range, this.signal, () => this.host.markAlive());

  send = (message: Message, queue?: string): void => {
    const { routeId = this.message.routeId, priority = this.message.priority } = message;
    this.outgoing.push({ message: { ...message, routeId, priority }, queue });
    this.host.markAlive();
  };

  write = (change: (sql: Sql, job: Outputs) => Promise<unknown>): void =>
    this.gather(runEach, change);

  gather = <Item>(writer: Writer<Item>, item: Item): void => {
    this.gathered.push({ writer: writer as Writer<unknown>, item });
    this.host.markAlive();
  };

  problem = (finding: Finding): void => this.omit('problem', finding);

  note = (finding: Finding): void => this.omit('note', finding);

  checkpoint = (state?: unknown): Promise<void> => this.host.checkpoint(this, state);

  progress = ({ subject = this.subject, fraction = this.fraction } = {}): void => {
    this.subject = subject;
    this.fraction = Number.isFinite(fraction) ? fraction : undefined;
    this.host.markAlive();
  };

  waitFor = <T>(work: Promise<T>): Promise<T> => this.host.waitFor(work);

  private omit(kind: 'problem' | 'note', finding: Finding): void {
    const mediaId = mediaOf(this.message);
    if (!mediaId) throw new Error(`No media to report this for: ${finding.reason}`);
    const { queue, owner } = this.host.claim;
    const ownFile = this.message.kind === 'carve' ? this.row.ParentID : this.row.FileID;
    const fileId = finding.fileId ?? (finding.path === undefined ? ownFile : null);
    this.omissions.push({ ...finding, kind, mediaId, fileId, queue, etl: owner.name });
  }
}
