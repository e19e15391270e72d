import {
  addToTimeline,
  currentEtls,
  postNotices,
  readPlan,
  readRegistry,
  savePlan,
  type Bus,
  type Plan,
  type PlannedEtl,
  type Sql,
} from '#bus';
import { presumedPlan } from './audit.js';
import { IDENTIFY_QUEUE, LOAD_QUEUE, takesFiles } from './outcomes.js';

export interface RerunRequest {
  mediaId: string;
  /** Null for a load that Les did not start. */
  routeId: number | null;
  /** An ETL's name in any case, or its queue. */
  etl: string;
  by: string;
  /** For a load with no plan. */
  unopenedTypes: number[];
}

/** Why an ETL cannot be run over a media. */
export class RerunError extends Error {
  constructor(
    readonly fault: 'no-such-etl' | 'not-possible',
    message: string,
  ) {
    super(message);
  }
}

const canRerun = (etl: PlannedEtl): boolean => etl.queue !== LOAD_QUEUE && takesFiles(etl);

function chooseEtl(current: PlannedEtl[], wanted: string): PlannedEtl {
  const named = current.filter(({ name }) =>
    [name, ...name.split(', ')].some((each) => each.toLowerCase() === wanted.toLowerCase()),
  );
  const etl =
    current.find(({ queue }) => queue === wanted) ?? (named.length === 1 ? named[0] : undefined);
  if (etl && canRerun(etl)) return etl;
  if (etl?.queue === LOAD_QUEUE)
    throw new RerunError('not-possible', 'Load reads a source once. Load it as a new media.');
  if (etl) throw new RerunError('not-possible', `No route brings files to ${etl.name}.`);
  if (named.length > 1) {
    const queues = named.map(({ queue }) => queue).join(', ');
    throw new RerunError(
      'not-possible',
      `Several ETLs are named ${wanted}. Give a queue: ${queues}.`,
    );
  }
  const names = current.filter(canRerun).map(({ name }) => name);
  throw new RerunError(
    'no-such-etl',
    `No ETL named “${wanted}” takes this media’s files. Those that do: ${names.join(', ') || 'none'}.`,
  );
}

/** The ETLs that can be run over a media, as they are now. Undefined if the catalog does not have it. */
export async function findRerunnable(
  bus: Bus,
  sql: Sql,
  media: Pick<RerunRequest, 'mediaId' | 'routeId' | 'unopenedTypes'>,
): Promise<{ plan: Plan; current: PlannedEtl[]; etls: PlannedEtl[] } | undefined> {
  const { rowCount } = await sql.query(
    `SELECT FROM les.file WHERE media_id = $1 AND origin = 'normal' LIMIT 1`,
    [media.mediaId],
  );
  if (rowCount === 0) return undefined;
  const plan = (await readPlan(sql, media.mediaId)) ?? (await presumedPlan(bus, sql, media));
  if (!plan) return undefined;
  const barred = (await readRegistry(sql))
    .filter(({ ownLoadsOnly, mode }) => media.routeId === null && ownLoadsOnly && mode === 'linear')
    .map(({ queue }) => queue);
  const current = (await currentEtls(bus, sql, plan.routeId)).filter(
    ({ queue }) => !barred.includes(queue),
  );
  return { plan, current, etls: current.filter(canRerun) };
}

/**
 * Reopens a finished media, and writes into its plan that an ETL owes all of its files. The leader does
 * the rest, with `advanceRerun`. Call it in a transaction that holds the media's audit lock.
 */
export async function beginRerun(bus: Bus, sql: Sql, request: RerunRequest): Promise<void> {
  const { mediaId, by } = request;
  const found = await findRerunnable(bus, sql, request);
  if (!found) throw new RerunError('not-possible', 'The catalog has no files of this media.');
  const { plan, current, etls } = found;
  const etl = chooseEtl(current, request.etl);
  const { name, queue, stage } = etl;
  const isPlanned = (each: PlannedEtl): boolean =>
    plan.etls.some((planned) => planned.queue === each.queue);
  const text = `${by} ran ${name} over the media ${isPlanned(etl) ? 'again' : 'for the first time'}.`;

  // Identify passes every file on, so the streaming ETLs after it run again too.
  const following = etls.filter(
    (each) => queue === IDENTIFY_QUEUE && each !== etl && each.mode !== 'linear',
  );
  const running = [etl, ...following];
  const queues = running.map((each) => each.queue);
  plan.etls = [...plan.etls.filter((each) => !queues.includes(each.queue)), ...running].sort(
    (a, b) => a.stage - b.stage,
  );
  plan.reran = true;
  if (etl.mode === 'linear') {
    await postNotices(sql, [{ type: 'books', mediaId, rerun: { queue, stage } }]);
  } else {
    const { rows } = await sql.query<{ lastFile: string }>(
      'SELECT max(seq)::text AS "lastFile" FROM les.file WHERE media_id = $1',
      [mediaId],
    );
    plan.rerun = { queue, toForget: queues, lastLetter: null, sentTo: '0', ...rows[0]! };
    // Nested archives are measured again as they are opened, and must not count twice against the limit.
    if (running.some(({ opens }) => opens.length > 0))
      await sql.query('DELETE FROM les.expansion WHERE media_id = $1', [mediaId]);
    await postNotices(sql, [{ type: 'reopen', mediaId }]);
  }
  await savePlan(sql, mediaId, plan);
  await addToTimeline(sql, [{ mediaId, kind: 'rerun', text }]);
}
