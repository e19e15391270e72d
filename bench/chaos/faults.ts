import { randomInt } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Postgres } from '../../apps/cli/src/postgres/index.js';
import { secondsFor } from '../lab/figures.js';
import { until } from '../lab/les.js';
import { childrenOf } from '../lab/usage.js';
import { ETL_TIMEOUT_MS, type Installation } from './installation.js';
import type { Post } from './post.js';

export interface Fault {
  name: string;
  /** From the signal to the first commit of another node as the leader. */
  takeoverSeconds?: number;
}

type Blow = 'killed' | 'frozen' | 'stopped';
const BLOWS: Blow[] = ['killed', 'killed', 'frozen', 'frozen', 'stopped'];

const pick = <T>(items: T[]): T | undefined => items[randomInt(Math.max(items.length, 1))];

/** Deals a blow to a process, and undoes it once `meanwhile` is over. */
async function strike(post: Post, blow: Blow, meanwhile: () => Promise<unknown>): Promise<void> {
  if (blow === 'frozen') {
    post.signal('SIGSTOP');
    await meanwhile();
    post.signal('SIGCONT');
  } else {
    await Promise.all([post.end(blow === 'killed' ? 'SIGKILL' : 'SIGTERM'), meanwhile()]);
    post.fill();
  }
}

/** The server is stopped first, so that it can neither add a session nor free the id of one. */
function freezeAll({ pid }: Postgres): (signal: NodeJS.Signals) => void {
  process.kill(pid!, 'SIGSTOP');
  const family = [...childrenOf(pid!), pid!];
  const signalAll = (signal: NodeJS.Signals): void => {
    for (const member of family) process.kill(member, signal);
  };
  signalAll('SIGSTOP');
  return signalAll;
}

/** Faults in two lanes that overlap: one for the ETLs, and one for the leader and PostgreSQL. */
export class Storm {
  readonly faults: Fault[] = [];

  constructor(
    private readonly installation: Installation,
    private readonly postgres: Postgres,
  ) {}

  /** Resolves once the signal has aborted and every fault has been undone. */
  async blow(calm: AbortSignal): Promise<void> {
    const lane = async (mostMs: number, fault: () => Promise<void>): Promise<void> => {
      for (;;) {
        await sleep(randomInt(mostMs), null, { signal: calm }).catch(() => {});
        if (calm.aborted) return;
        await fault();
      }
    };
    await Promise.all([
      lane(6000, () => this.strikeEtl()),
      lane(8000, () => (randomInt(3) === 0 ? this.strikePostgres() : this.strikeLeader())),
    ]);
  }

  private async ask<Row extends object>(text: string, values?: unknown[]): Promise<Row[]> {
    const answer = this.installation.site.bus.db.within(2000).query<Row>(text, values);
    return answer.then(({ rows }) => rows).catch(() => []);
  }

  /** Only a process that holds work is struck, since nothing else would test much. */
  private async strikeEtl(): Promise<void> {
    const holders = await this.ask<{ pid: number }>('SELECT pid::integer FROM les.claim');
    const post = pick(
      this.installation.etls.filter((etl) => holders.some(({ pid }) => pid === etl.pid)),
    );
    if (!post) return;
    const blow = pick(BLOWS)!;
    this.faults.push({ name: `ETL ${blow}` });
    await strike(post, blow, () => sleep(blow === 'frozen' ? randomInt(3 * ETL_TIMEOUT_MS) : 0));
  }

  /** The node that has committed as the leader within the last second. */
  private async leader(): Promise<Post | undefined> {
    const [lease] = await this.ask<{ node: string }>(
      "SELECT node FROM les.lease WHERE clock_at > now() - interval '1 s'",
    );
    return this.installation.nodes.find(({ pid }) => lease?.node.includes(`-${pid}-`));
  }

  private async strikeLeader(): Promise<void> {
    const { nodes } = this.installation;
    const post = nodes.every(({ url }) => url) && (await this.leader());
    if (!post) return;
    const blow = pick(BLOWS)!;
    const fault: Fault = { name: `leader ${blow}` };
    this.faults.push(fault);
    const { pid } = post;
    await strike(post, blow, async () => {
      fault.takeoverSeconds = await secondsFor(() => this.succession(pid));
    });
  }

  /** Waits for another node to win the lease, and then for it to commit a step. */
  private async succession(pid: number): Promise<void> {
    let last = '';
    await until(async () => {
      const [lease] = await this.ask<{ node: string; at: string }>(
        'SELECT node, clock_at::text AS at FROM les.lease',
      );
      if (!lease) return false;
      const stillOld = lease.node.includes(`-${pid}-`);
      if (stillOld || !last) last = lease.at;
      return !stillOld && lease.at !== last;
    });
  }

  private async strikePostgres(): Promise<void> {
    const { postgres } = this;
    const blow = pick(BLOWS)!;
    this.faults.push({ name: `PostgreSQL ${blow}` });
    const outage = sleep(randomInt(500, 2 * ETL_TIMEOUT_MS));
    if (blow === 'frozen') {
      const signalAll = freezeAll(postgres);
      const thaw = (): void => signalAll('SIGCONT');
      process.once('exit', thaw);
      await outage;
      process.off('exit', thaw);
      return thaw();
    }
    if (blow === 'killed') freezeAll(postgres)('SIGKILL');
    else await postgres.stop();
    await Promise.all([outage, until(() => postgres.pid === undefined)]);
    await postgres.start();
  }
}
