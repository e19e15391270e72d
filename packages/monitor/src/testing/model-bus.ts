import { statusMessage, type StatusMessage } from '#codec';
import type {
  OrderedStatus,
  Hold,
  Notice,
  Proof,
  ProofRequest,
  QueueFacts,
  Site,
  Worker,
} from '../index.js';

export interface Row {
  queue: string;
  mediaId: string;
  /** Type 42 is not work. */
  kind: 'file' | 'stage-start' | 'media-complete';
  held: boolean;
  failures: number;
  priority: number;
  payload?: unknown;
}

export type Sender = { etlId: string; pid: number };
export type Said = Partial<StatusMessage> & Pick<StatusMessage, 'signal'>;

const isWork = (row: Row) => row.kind !== 'media-complete';

/** What the database holds, in memory. Each method is one transaction. */
export class ModelBus {
  now = 1_000_000;
  rows: Row[] = [];
  status: OrderedStatus[] = [];
  notices: Notice[] = [];
  claims = new Map<Row, Hold>();
  deadLetters: Row[] = [];
  workers: Worker[] = [];
  queues = new Set<string>();
  paused = new Set<string>();
  /** Queues so long that the survey's sample misses every media. */
  sampled = new Set<string>();
  site: Site = {
    registry: [],
    completionQueues: [],
    workFreeQueues: ['maintenance'],
    troubles: [],
  };
  private transactions = 0;
  private deleted: Record<string, number> = {};

  say({ etlId, pid }: Sender, said: Said) {
    const message = statusMessage({ ...said, etlId, pid });
    this.status.push({ message, order: [++this.transactions, 0, 0] });
  }

  /** Counts nothing: the sender reports it. */
  put(queue: string, mediaId: string, more: Partial<Row> = {}) {
    this.queues.add(queue);
    this.rows.push({
      queue,
      mediaId,
      kind: 'file',
      held: false,
      failures: 0,
      priority: 0,
      ...more,
    });
  }

  /** As `les send` does. */
  send(queue: string, mediaId: string, more?: Partial<Row>) {
    this.put(queue, mediaId, more);
    this.notices.push({ type: 'books', mediaId, sent: 1 });
  }

  take(queue: string) {
    const waiting = this.rows.filter((row) => row.queue === queue && !row.held);
    const row = waiting.sort((a, b) => b.priority - a.priority)[0];
    if (row) row.held = true;
    return row;
  }

  claim(worker: Worker, subject: string | null = null) {
    const row = this.take(worker.queue);
    if (!row) return undefined;
    const mediaIds = isWork(row) ? [row.mediaId] : [];
    const hold = { ...worker, token: `t${++this.transactions}`, mediaIds, subject, fraction: null };
    this.claims.set(row, hold);
    return { row, hold };
  }

  remove(row: Row) {
    this.claims.delete(row);
    this.deleted[row.queue] = (this.deleted[row.queue] ?? 0) + 1;
    this.rows = this.rows.filter((other) => other !== row);
  }

  takeBack({ etlId }: Sender) {
    for (const [row, hold] of this.claims) {
      if (hold.etlId !== etlId) continue;
      this.claims.delete(row);
      row.held = false;
      if (++row.failures < 3) continue;
      this.remove(row);
      this.deadLetters.push(row);
      if (isWork(row)) this.notices.push({ type: 'books', mediaId: row.mediaId, deadLetters: 1 });
    }
  }

  retryDeadLetters(mediaId: string) {
    for (const row of this.deadLetters.filter((row) => row.mediaId === mediaId)) {
      this.put(row.queue, mediaId, { kind: row.kind, payload: row.payload });
      if (isWork(row)) this.notices.push({ type: 'books', mediaId, deadLetters: -1 });
    }
    this.deadLetters = this.deadLetters.filter((row) => row.mediaId !== mediaId);
  }

  releaseUnowned(mediaId: string) {
    const rows = this.workOf(mediaId).filter((row) => row.held && !this.claims.has(row));
    for (const row of rows) row.held = false;
    this.notices.push({ type: 'released', mediaId, queues: rows.map((row) => row.queue) });
  }

  finishAnyway(mediaId: string, by: string) {
    const rows = this.workOf(mediaId).filter((row) => !this.claims.has(row));
    for (const row of rows) this.remove(row);
    this.deadLetters.push(...rows);
    this.notices.push(
      { type: 'books', mediaId, deadLetters: rows.length },
      { type: 'finish', mediaId, by },
    );
  }

  workOf(mediaId: string) {
    return this.rows.filter((row) => row.mediaId === mediaId && isWork(row));
  }

  survey(): QueueFacts[] {
    const depth = (rows: Row[]) => {
      const inFlight = rows.filter((row) => row.held).length;
      return { inFlight, waiting: rows.length - inFlight };
    };
    return [...this.queues].map((name) => {
      const rows = this.rows.filter((row) => row.queue === name);
      const media = [...new Set(rows.filter(isWork).map((row) => row.mediaId))].map((mediaId) => {
        const own = rows.filter((row) => row.mediaId === mediaId && isWork(row));
        return { mediaId, ...depth(own), priority: Math.max(...own.map((row) => row.priority)) };
      });
      const claimed = rows.filter((row) => this.claims.has(row)).length;
      const paused = this.paused.has(name);
      const estimated = this.sampled.has(name);
      const deleted = this.deleted[name] ?? 0;
      return {
        name,
        claimed,
        paused,
        media: estimated ? [] : media,
        estimated,
        deleted,
        ...depth(rows),
      };
    });
  }

  inspect(requests: ProofRequest[]): Proof {
    const messages = this.status.map(({ message }) => message);
    const namesNone = (message: StatusMessage) => message.mediaId.startsWith('00000000');
    return {
      requests,
      at: this.now,
      work: requests.flatMap(({ mediaId }) =>
        this.workOf(mediaId).map(({ queue }) => ({ mediaId, queue })),
      ),
      unreadMedia: [...messages, ...this.notices].flatMap((each) =>
        'mediaId' in each ? each.mediaId : [],
      ),
      unreadEtls: messages.filter(namesNone).map(({ etlId }) => etlId),
    };
  }
}
