import { readPlan, schemaVersion, type Bus, type Plan, type Sql } from '#bus';
import {
  countCoverage,
  findFilesByOutcome,
  presumedPlan,
  takesFiles,
  type CatalogFile,
  type FileFilter,
  type FileOutcome,
} from '#catalog';
import type { Coverage, Media } from '#contract';
import { readMedia } from './media.js';

const SLOW_QUERY_MS = 5 * 60_000;
/** A figure of a load in progress is kept this many times as long as it took to count. */
const KEEP_FACTOR = 10;
/** One that was quicker than this is counted afresh for everyone who asks. */
const WORTH_KEEPING_MS = 100;

/** The built-in ETLs make the catalog, so a bus on which they have never run has none. */
export async function hasCatalog(sql: Sql): Promise<boolean> {
  return (await schemaVersion(sql, 'catalog')) > 0;
}

export interface Planner {
  bus: Bus;
  options: { unopenedTypes?: number[] };
}

export async function planOf(
  { bus, options }: Planner,
  mediaId: string,
): Promise<Plan | undefined> {
  if (!(await hasCatalog(bus.db))) return undefined;
  const presumed = { mediaId, routeId: bus.routeId, unopenedTypes: options.unopenedTypes ?? [] };
  return (await readPlan(bus.db, mediaId)) ?? presumedPlan(bus, bus.db, presumed);
}

const kept = new WeakMap<Bus, Map<string, Promise<unknown>>>();

/** Counting takes long on a large media, and every open page asks again and again. */
function sparingly<T>(bus: Bus, key: string, count: (sql: Sql) => Promise<T>): Promise<T> {
  const answers = kept.get(bus) ?? kept.set(bus, new Map()).get(bus)!;
  if (answers.has(key)) return answers.get(key) as Promise<T>;
  const began = performance.now();
  const answer = bus.db
    .transaction(count, { snapshot: true, timeoutMs: SLOW_QUERY_MS })
    .finally(() => {
      const took = performance.now() - began;
      if (took < WORTH_KEEPING_MS) answers.delete(key);
      else setTimeout(() => answers.delete(key), took * KEEP_FACTOR).unref();
    });
  answers.set(key, answer);
  return answer;
}

/** A load that has ended shows what its closing audit found. */
export async function readCoverage(
  planner: Planner,
  { id, finishedAt }: Media,
): Promise<Coverage[]> {
  const plan = await planOf(planner, id);
  if (!plan) return [];
  const ended = finishedAt !== null;
  if (ended && plan.audited) return plan.audited.coverage;
  return sparingly(planner.bus, `coverage ${id} ${ended}`, async (sql) => {
    const coverage: Coverage[] = [];
    for (const etl of plan.etls.filter(takesFiles)) {
      const proved = plan.started !== null && etl.kit;
      coverage.push(await countCoverage(sql, id, plan, etl, { ended, proved }));
    }
    return coverage;
  });
}

/** A page of the files behind one figure of the coverage. Undefined if the load has no such ETL. */
export async function findFilesOwed(
  planner: Planner,
  owed: { etl?: string; queue?: string; outcome: FileOutcome },
  filter: FileFilter,
): Promise<CatalogFile[] | undefined> {
  const { bus } = planner;
  const plan = await planOf(planner, filter.mediaId);
  const etl = plan?.etls.find(
    ({ name, queue }) => name === (owed.etl ?? name) && queue === (owed.queue ?? queue),
  );
  if (!plan || !etl) return undefined;
  const ended = Boolean((await readMedia(bus.db, filter.mediaId))?.finishedAt);
  const proved =
    plan.audited?.coverage.find(({ queue }) => queue === etl.queue)?.proved ??
    plan.started !== null;
  return findFilesByOutcome(
    bus.db.within(SLOW_QUERY_MS),
    plan,
    etl,
    { ...owed, ended, proved },
    filter,
  );
}
