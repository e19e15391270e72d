import { randomUUID } from 'node:crypto';
import { enrolWorker, type Claim, type Owner } from '#bus';
import { ETLS, staff, type SimulatedEtl } from './pipeline.js';
import { Shift, type Workplace } from './shared-transaction.js';

interface Activity {
  held: Claim | null;
  /** When it finishes what it holds, or looks for work again. */
  dueAt: number;
  /** When it must next be heard from. */
  speaksAt: number;
}

interface Process extends Activity {
  owner: Owner;
  etl: SimulatedEtl;
  hangs: boolean;
}

const PER_SHIFT = 25;
const PER_HOST = 32;
/** The process that hangs wakes after this many timeouts, is refused, and hangs again. */
const TIMEOUTS_ASLEEP = 10;

/** The lab's simulated ETL processes. */
export class Crew {
  private readonly processes: Process[];

  constructor(
    private readonly place: Workplace,
    count: number,
    private readonly timeoutMs: number,
  ) {
    const etls = staff(count);
    this.processes = etls.map((etl, index) => ({
      owner: { etlId: randomUUID(), pid: 3000 + index * 4, name: etl.name },
      etl,
      hangs: index === etls.indexOf(ETLS.carve),
      ...{ held: null, dueAt: 0, speaksAt: 0 },
    }));
  }

  enrol(): Promise<void> {
    const hosts = Math.ceil(this.processes.length / PER_HOST);
    return this.place.bus.db.transaction(async (sql) => {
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
        (process) => process.etl === etl && Math.min(process.dueAt, process.speaksAt) <= now,
      );
      // A loader's outputs run to thousands, and a transaction must stay short.
      const [size, limit] = etl === ETLS.load ? [1, loads] : [PER_SHIFT, etl.batch];
      while (due.length > 0 && !stop.aborted) await this.runShift(etl, due.splice(0, size), limit);
    }
  }

  private async runShift(etl: SimulatedEtl, processes: Process[], limit: number): Promise<void> {
    const activities = await this.place.bus.db.transaction(async (sql) => {
      const shift = new Shift(this.place, sql, etl);
      const next: Activity[] = [];
      for (const process of processes) next.push(await this.act(shift, process, limit));
      await shift.flush();
      return next;
    });
    // Only now, so that after a rollback each process tries the same again.
    processes.forEach((process, index) => Object.assign(process, activities[index]));
  }

  private async act(shift: Shift, process: Process, limit: number): Promise<Activity> {
    const { owner, held: had, dueAt, hangs } = process;
    const now = performance.now();
    const speaksAt = now + this.timeoutMs / 3;
    if (had && now < dueAt) {
      shift.say(owner, { signal: 'ping' });
      return { held: had, dueAt, speaksAt };
    }
    if (had) await shift.finish(had);
    const held = await shift.take(owner, limit);
    const span = this.place.batchMs * (0.5 + Math.random());
    if (held && hangs)
      return { held, dueAt: now + this.timeoutMs * TIMEOUTS_ASLEEP, speaksAt: Infinity };
    if (held) return { held, dueAt: now + (process.etl === ETLS.load ? span / 4 : span), speaksAt };

    const silent = !had && now < process.speaksAt;
    if (!silent) shift.say(owner, { signal: 'idle' });
    return { held, dueAt: now + span / 2, speaksAt: silent ? process.speaksAt : speaksAt };
  }
}
