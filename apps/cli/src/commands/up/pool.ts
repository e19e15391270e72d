import { plural } from '#base';
import type { Sql } from '#bus';
import type { EtlName, ProcessPool } from '#server';
import { saveCounts, type SavedCounts } from '../../data-folder/process-counts.js';
import { reasonOf } from '../../process/terminal.js';
import { findRunnableEtl } from '../../services/find-etl.js';
import { MOST_PROCESSES } from '../../settings/etl-names.js';
import type { Settings } from '../../settings/index.js';
import type { Supervisor } from '../../supervisor/etls.js';
import { processesIn, type PlannedEtl } from './plan-etls.js';
import { readUse } from './store.js';

/** The one that it keeps, and one for its pings while that is busy. Few ever need more at once. */
const CONNECTIONS_OF_A_PROCESS = 2;
/** For Les itself, and for commands such as `les verify`. */
const RESERVED_CONNECTIONS = 40;

interface Parts {
  settings: Settings;
  saved: SavedCounts;
  db: Sql;
  supervisor: Supervisor;
}

/** Lets the server change the plan's counts while `les up` runs. */
export function createPool(
  plan: PlannedEtl[],
  { settings, saved, db, supervisor }: Parts,
): ProcessPool {
  let turn: Promise<unknown> = Promise.resolve();

  // A module comes after the built-in ETL that it stands in for.
  const find = ({ name, queue }: EtlName) =>
    plan.findLast(({ declaration }) => declaration.name === name && declaration.queue === queue);

  async function roomFor({ count }: PlannedEtl) {
    const { connections, unsupervised, busy } = await readUse(db);
    const all = Math.floor((connections - RESERVED_CONNECTIONS) / CONNECTIONS_OF_A_PROCESS);
    const others = processesIn(plan) - count + unsupervised;
    return { connections, all, others, busy, fits: Math.max(all - others, count) };
  }

  async function change(planned: PlannedEtl, count: number) {
    const { etl, declaration } = planned;
    const { connections, all, others, busy, fits } = await roomFor(planned);
    if (count > fits) {
      return {
        refused: `The embedded database allows ${connections} connections, which is enough for ${all} ETL processes. With ${plural(others, 'other')} running, ${declaration.name} can have at most ${Math.min(fits, MOST_PROCESSES)}. Lower another ETL's count, or restart "les up" with a higher --processes, which makes room.`,
      };
    }
    if (count > MOST_PROCESSES)
      return { refused: `An ETL can have at most ${MOST_PROCESSES} processes.` };
    const entry = { count, setting: new Map(Object.entries(settings.processes)).get(etl) };
    try {
      if (count > planned.count) await findRunnableEtl(etl, settings);
      saveCounts(settings.dataDir, new Map(saved).set(etl, entry));
    } catch (error) {
      return { refused: reasonOf(error) };
    }
    saved.set(etl, entry);
    planned.count = count;
    await supervisor.resize(etl, count, busy);
    return undefined;
  }

  return {
    countOf: (etl) => find(etl)?.count,
    mostOf: async (etl) => Math.min((await roomFor(find(etl)!)).fits, MOST_PROCESSES),
    setCount(etl, count) {
      // One at a time, or two requests could each be given the same room.
      const done = turn.then(() => change(find(etl)!, count));
      turn = done.catch(() => {});
      return done;
    },
  };
}
