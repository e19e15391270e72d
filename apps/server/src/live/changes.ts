import type { Sql } from '#bus';
import type { Delta } from '#contract';
import type { Feature } from '../context.js';
import { processesChangedSince } from '../etls/store.js';
import { mediaChangedSince } from '../media/store.js';
import { readQueues } from '../queues/queue-log.js';

export type Changes = Omit<Delta, 'sequence' | 'status'>;

/** Past this many rows, a browser is told to fetch the list instead. */
const MAX_ROWS = 2000;

/** Finds what has changed in the store, whichever node changed it. */
export class ChangeFinder {
  private version: string | undefined;
  private readonly fingerprints = new Map<string, string>();

  constructor(private readonly features: Feature[]) {}

  /** Nobody is listening, so whoever comes next needs nothing from before. */
  reset(): void {
    this.version = undefined;
    this.fingerprints.clear();
  }

  /** Media and processes that the leader has written since the last call, or null if none. */
  async rows(sql: Sql): Promise<Changes | null> {
    const { rows } = await sql.query<{ version: string }>('SELECT version FROM les.lease');
    const [since, latest] = [this.version, rows[0]!.version];
    if (since === latest) return null;
    const changes: Changes = { media: [], etls: [], stale: [] };
    if (since !== undefined) {
      const { media, removed } = await mediaChangedSince(sql, since, MAX_ROWS);
      const etls = await processesChangedSince(sql, since, MAX_ROWS);
      if (removed || media.length === MAX_ROWS) changes.stale.push('media');
      if (etls.length === MAX_ROWS) changes.stale.push('etls');
      Object.assign(changes, { media, etls });
    }
    this.version = latest;
    return changes;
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
