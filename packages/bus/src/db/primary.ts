import pg from 'pg';
import { describeError, isOutage, markUnreachable, sqlState } from './errors.js';
import type { Host } from './hosts.js';

const ANSWER_WITHIN_MS = 2000;

type Probe = { host: Host; timeline: number } | { host: Host; unfit: string; error?: unknown };

async function probe(host: Host): Promise<Probe> {
  const client = new pg.Client({
    connectionString: host.url,
    connectionTimeoutMillis: ANSWER_WITHIN_MS,
    query_timeout: ANSWER_WITHIN_MS,
  });
  try {
    await client.on('error', () => {}).connect();
    const { rows } = await client.query<{ file: string | null; readOnly: boolean }>(
      `SELECT CASE WHEN NOT pg_is_in_recovery() THEN pg_walfile_name(pg_current_wal_lsn()) END AS file,
              current_setting('transaction_read_only')::boolean AS "readOnly"`,
    );
    const { file, readOnly } = rows[0]!;
    if (file === null || readOnly)
      return { host, unfit: file === null ? 'a standby' : 'read-only' };
    // The name of a WAL file starts with its timeline, which each promotion raises.
    return { host, timeline: parseInt(file.slice(0, 8), 16) };
  } catch (error) {
    return { host, unfit: describeError(error), error };
  } finally {
    client.end().catch(() => {});
  }
}

/** Knows which of several hosts takes writes, and asks them all again whenever that is in doubt. */
export class Primary {
  private host: Host;
  private timeline = 0;
  private doubted = true;
  private search?: Promise<void>;

  constructor(
    private readonly hosts: Host[],
    private readonly onChange: (host: Host) => void,
  ) {
    this.host = hosts[0]!;
  }

  doubt(): void {
    this.doubted = true;
  }

  async confirm(): Promise<void> {
    if (this.doubted) await (this.search ??= this.find().finally(() => (this.search = undefined)));
  }

  private async find(): Promise<void> {
    const probes = await Promise.all(this.hosts.map(probe));
    // A former primary that comes back takes writes too, but lacks all that has happened since.
    const [best] = probes
      .flatMap((found) => ('timeline' in found && found.timeline >= this.timeline ? found : []))
      .sort(
        (a, b) =>
          b.timeline - a.timeline || Number(b.host === this.host) - Number(a.host === this.host),
      );
    if (!best) return this.fail(probes);
    if (best.host !== this.host) this.onChange(best.host);
    Object.assign(this, best, { doubted: false });
  }

  private fail(probes: Probe[]): never {
    const errors = probes.map((found) => ('error' in found ? found.error : undefined));
    // A wrong password or database is no outage, and waiting would not cure it.
    if (errors.every((error) => sqlState(error) && !isOutage(error))) throw errors[0];
    const reasons = probes.map(
      (found) => `${found.host.address}: ${'unfit' in found ? found.unfit : 'a former primary'}`,
    );
    return markUnreachable(new Error(`No host is the primary (${reasons.join('; ')})`));
  }
}
