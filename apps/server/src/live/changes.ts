import type { Sql } from '#bus';
import type { Delta, EtlProcess } from '#contract';
import type { Feature } from '../context/index.js';
import { mediaChangedSince, processesChangedSince, readQueues } from '../store/index.js';

export type Changes = Omit<Delta, 'sequence' | 'status'>;

/** Past this many rows, a browser is told to fetch the list instead. */
const MAX_MEDIA = 2000;
/** Processes go in rounds of small deltas, so that no delta holds up the server or a page. */
const PROCESSES_AT_ONCE = 150;
/** A few that change are sent at once, and a thousand busy ones each second. */
const MS_PER_PROCESS = 2;
const MAX_ETLS_WAIT_MS = 1000;

/** Finds what has changed in the store, whichever node changed it. */
export class ChangeFinder {
  /** The store's version up to which each list has been sent. */
  private sent: { media: string; etls: string } | undefined;
  private round: { upTo: string; began: number; count: number; last?: EtlProcess } | undefined;
  private etlsDueAt = 0;
  private readonly fingerprints = new Map<string, string>();

  constructor(private readonly features: Feature[]) {}

  /** Nobody is listening, so whoever comes next needs nothing from before. */
  reset(): void {
    this.sent = this.round = undefined;
    this.fingerprints.clear();
  }

  /** Media and processes that the leader has written since the last call, or null if none. */
  async rows(sql: Sql): Promise<Changes | null> {
    const { rows } = await sql.query<{ version: string }>('SELECT version FROM les.lease');
    const latest = rows[0]!.version;
    const sent = (this.sent ??= { media: latest, etls: latest });
    const changes: Changes = { media: [], etls: [], stale: [] };
    // The store has gone back in time, as when a standby that was behind is promoted.
    if (BigInt(latest) < BigInt(sent.media)) {
      this.sent = { media: latest, etls: latest };
      this.round = undefined;
      return { ...changes, stale: ['media', 'etls'] };
    }
    if (!this.round && sent.etls !== latest && performance.now() >= this.etlsDueAt)
      this.round = { upTo: latest, began: performance.now(), count: 0 };
    if (sent.media === latest && !this.round) return null;

    const { media, removed } = await mediaChangedSince(sql, sent.media, MAX_MEDIA);
    if (removed || media.length === MAX_MEDIA) changes.stale.push('media');
    changes.media = media;
    sent.media = latest;
    const { round } = this;
    if (!round) return changes;
    changes.etls = await processesChangedSince(sql, sent.etls, PROCESSES_AT_ONCE, round.last);
    round.last = changes.etls.at(-1);
    round.count += changes.etls.length;
    if (changes.etls.length < PROCESSES_AT_ONCE) {
      sent.etls = round.upTo;
      this.etlsDueAt = round.began + Math.min(round.count * MS_PER_PROCESS, MAX_ETLS_WAIT_MS);
      this.round = undefined;
    }
    return changes;
  }

  /** More processes are waiting to be sent. */
  get hasMore(): boolean {
    return this.round !== undefined || this.sent?.etls !== this.sent?.media;
  }

  /** The queues if they were measured again, and the other lists that have changed. */
  async lists(sql: Sql): Promise<Pick<Changes, 'queues' | 'stale'>> {
    const queues = await readQueues(sql);
    const prints = new Map([['queues', JSON.stringify(queues)]]);
    for (const [topic, read] of this.features.flatMap((feature) =>
      Object.entries(feature.topics ?? {}),
    )) {
      prints.set(topic, JSON.stringify(await read(sql)));
    }
    const changed = [...prints.keys()].filter(
      (topic) => prints.get(topic) !== this.fingerprints.get(topic),
    );
    const stale = changed.filter((topic) => topic !== 'queues' && this.fingerprints.has(topic));
    for (const [topic, print] of prints) this.fingerprints.set(topic, print);
    return { stale, queues: changed.includes('queues') ? queues : undefined };
  }
}
