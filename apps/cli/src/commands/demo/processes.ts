import { randomUUID } from 'node:crypto';
import { enrolWorker, type Claim, type Owner } from '#bus';
import { ETLS, assignEtls, type SimulatedEtl } from './pipeline.js';
import { SharedTransaction, type Simulation } from './shared-transaction.js';

interface Activity {
  held: Claim | null;
  /** When it finishes what it holds, or looks for work again. */
  dueAt: number;
  /** When it must next send a status. */
  statusDueAt: number;
}

interface Process extends Activity {
  owner: Owner;
  etl: SimulatedEtl;
  hangs: boolean;
}

const PER_TRANSACTION = 25;
const PER_HOST = 32;
/** The process that hangs wakes after this many timeouts, is refused, and hangs again. */
const TIMEOUTS_ASLEEP = 10;

/** The lab's simulated ETL processes. */
export class SimulatedProcesses {
  private readonly processes: Process[];

  constructor(
    private readonly simulation: Simulation,
    count: number,
    private readonly timeoutMs: number,
  ) {
    const etls = assignEtls(count);
    this.processes = etls.map((etl, index) => ({
      owner: { etlId: randomUUID(), pid: 3000 + index * 4, name: etl.name },
      etl,
      hangs: index === etls.indexOf(ETLS.carve),
      ...{ held: null, dueAt: 0, statusDueAt: 0 },
    }));
  }

  enrol(): Promise<void> {
    const hosts = Math.ceil(this.processes.length / PER_HOST);
    return this.simulation.bus.db.transaction(async (sql) => {
      for (const [index, { owner, etl }] of this.processes.entries()) {
        const host = `worker-${String((index % hosts) + 1).padStart(2, '0')}`;
        await enrolWorker(sql, { ...owner, queue: etl.queue, stage: etl.stage, host });
      }
    });
  }

  /** Lets each process whose time has come act. `loads` is how many a loader takes at once. */
  async work(loads: number, stop: AbortSignal): Promise<void> {
    for (const etl of Object.values<SimulatedEtl>(ETLS)) {
      const now = performance.now();
      const due = this.processes.filter(
        (process) => process.etl === etl && Math.min(process.dueAt, process.statusDueAt) <= now,
      );
      // A loader's outputs run to thousands, and a transaction must stay short.
      const [size, limit] = etl === ETLS.load ? [1, loads] : [PER_TRANSACTION, etl.batch];
      while (due.length > 0 && !stop.aborted)
        await this.runTransaction(etl, due.splice(0, size), limit);
    }
  }

  private async runTransaction(
    etl: SimulatedEtl,
    processes: Process[],
    limit: number,
  ): Promise<void> {
    const activities = await this.simulation.bus.db.transaction(async (sql) => {
      const shared = new SharedTransaction(this.simulation, sql, etl);
      const next: Activity[] = [];
      for (const process of processes) next.push(await this.act(shared, process, limit));
      await shared.flush();
      return next;
    });
    // Only now, so that after a rollback each process tries the same again.
    processes.forEach((process, index) => Object.assign(process, activities[index]));
  }

  private async act(shared: SharedTransaction, process: Process, limit: number): Promise<Activity> {
    const { owner, held: had, dueAt, hangs } = process;
    const now = performance.now();
    const statusDueAt = now + this.timeoutMs / 3;
    if (had && now < dueAt) {
      shared.sendStatus(owner, { signal: 'ping' });
      return { held: had, dueAt, statusDueAt };
    }
    if (had) await shared.finish(had);
    const held = await shared.take(owner, limit);
    const span = this.simulation.batchMs * (0.5 + Math.random());
    if (held && hangs)
      return { held, dueAt: now + this.timeoutMs * TIMEOUTS_ASLEEP, statusDueAt: Infinity };
    if (held)
      return { held, dueAt: now + (process.etl === ETLS.load ? span / 4 : span), statusDueAt };

    const silent = !had && now < process.statusDueAt;
    if (!silent) shared.sendStatus(owner, { signal: 'idle' });
    return { held, dueAt: now + span / 2, statusDueAt: silent ? process.statusDueAt : statusDueAt };
  }
}
