import { Client } from './connect/client.js';
import type { Host } from './connect/hosts.js';
import { isRefusal } from './connect/refusal.js';
import { describeError, markUnreachable, NoAnswerError, sqlState } from './errors.js';

const ANSWER_WITHIN_MS = 2000;
const LOOK_AROUND_EVERY_MS = 15_000;

type Probe = { host: Host; timeline: number } | { host: Host; unfit: string; error?: unknown };

async function probe(host: Host, onlyReads: boolean): Promise<Probe> {
  const client = new Client({ host, name: 'les probe', timeoutMs: ANSWER_WITHIN_MS });
  let timer: NodeJS.Timeout | undefined;
  try {
    await client.connect();
    if (onlyReads) {
      const preferred = client.standby && host.keywords.target_session_attrs === 'prefer-standby';
      return { host, timeline: Number(preferred) };
    }
    const giveUp = () => client.connection.stream.destroy(new NoAnswerError(ANSWER_WITHIN_MS));
    timer = setTimeout(giveUp, ANSWER_WITHIN_MS);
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
    clearTimeout(timer);
    client.end().catch(() => {});
  }
}

/**
 * Knows which of several hosts takes writes, and asks them all again whenever that is in doubt. For
 * one who only reads, any host that answers will do.
 */
export class Primary {
  private host: Host;
  private timeline = 0;
  private doubted = true;
  private everFound = false;
  private search?: Promise<void>;
  private lookedAt = performance.now();

  constructor(
    private readonly hosts: Host[],
    private readonly onlyReads: boolean,
    private readonly onChange: (host: Host) => void,
  ) {
    this.host = hosts[0]!;
  }

  doubt(): void {
    this.doubted = true;
  }

  async confirm(): Promise<void> {
    if (this.doubted) await (this.search ??= this.find().finally(() => (this.search = undefined)));
    else if (!this.onlyReads && performance.now() - this.lookedAt > LOOK_AROUND_EVERY_MS)
      void this.lookForSuccessor();
  }

  /** A primary that was replaced but not stopped goes on answering, so no outage would raise a doubt. */
  private async lookForSuccessor(): Promise<void> {
    this.lookedAt = performance.now();
    const others = this.hosts.filter((host) => host !== this.host);
    const probes = await Promise.all(others.map((host) => probe(host, false)));
    if (probes.some((found) => 'timeline' in found && found.timeline > this.timeline)) this.doubt();
  }

  private async find(): Promise<void> {
    const probes = await Promise.all(this.hosts.map((host) => probe(host, this.onlyReads)));
    const oldest = this.onlyReads ? 0 : this.timeline;
    // A former primary that comes back takes writes too, but lacks all that has happened since.
    const [best] = probes
      .flatMap((found) => ('timeline' in found && found.timeline >= oldest ? found : []))
      .sort(
        (a, b) =>
          b.timeline - a.timeline || Number(b.host === this.host) - Number(a.host === this.host),
      );
    if (!best) return this.fail(probes);
    if (best.host !== this.host) this.onChange(best.host);
    Object.assign(this, best, { doubted: false, everFound: true });
  }

  private fail(probes: Probe[]): never {
    const errors = probes.map((found) => ('error' in found ? found.error : undefined));
    // A wrong password or database is no outage. Standbys share both, so one host's word is enough.
    const refusal = errors.every(isRefusal)
      ? errors[0]
      : errors.find((error) => ['28P01', '3D000'].includes(sqlState(error) ?? ''));
    if (refusal instanceof Error && !this.everFound) throw refusal;
    const reasons = probes.map(
      (found) => `${found.host.address}: ${'unfit' in found ? found.unfit : 'a former primary'}`,
    );
    return markUnreachable(
      new Error(`No host ${this.onlyReads ? 'will do' : 'is the primary'} (${reasons.join('; ')})`),
    );
  }
}
