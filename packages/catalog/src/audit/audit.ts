/**
 * The closing audit. It works out from the catalog and the plan who owed which file, and holds that
 * against the receipts. It uses no count of messages, so it does not share the books' mistakes.
 */
import { plural } from '#base';
import {
  addToTimeline,
  currentEtls,
  describeQueues,
  excludedQueues,
  listInReport,
  postNotices,
  readPlan,
  savePlan,
  searchQueues,
  workCondition,
  workQueues,
  type Bus,
  type Coverage,
  type Omission,
  type Plan,
  type PlannedEtl,
  type Sql,
} from '#bus';
import { CONTENT_TYPES } from '../content-types.js';
import { setAsRead } from '../source-size.js';
import { advanceRerun } from './advance-rerun.js';
import { closeGaps, type Auditing } from './close-gaps.js';
import { unidentifiedFiles, unlistedRest, unopenedContainers, unreadFiles } from './gaps.js';
import { countCoverage, LOAD_QUEUE, measureSource, takesFiles } from './outcomes.js';

export interface AuditOptions {
  mediaId: string;
  /** Null for a load that Les did not start. */
  routeId: number | null;
  mayResend: boolean;
  stoppedBy?: string;
  /** The names, in lower case, and queues of processes that finished work and gave no receipt. */
  withoutReceipts: string[];
  /** By queue, the types of file that a built-in ETL of 0.1.0 may have finished. */
  outdatedTypes?: Map<string, number[]>;
  /** For a load with no plan. */
  unopenedTypes: number[];
}

export type AuditOutcome =
  | { gaps: number; grounds: { basis: 'receipts' | 'counts'; text: string } | null }
  | { again: true };

/** The plan that a load without one would have now. Undefined if the catalog has nothing of the media. */
export async function presumedPlan(
  bus: Bus,
  sql: Sql,
  { mediaId, routeId, unopenedTypes }: Pick<AuditOptions, 'mediaId' | 'routeId' | 'unopenedTypes'>,
): Promise<Plan | undefined> {
  const { rows } = await sql.query<{ routeId: number | null }>(
    `SELECT (SELECT route_id::float8 FROM les.source WHERE media_id = $1) AS "routeId"
     WHERE EXISTS (SELECT FROM les.file WHERE media_id = $1 AND origin = 'normal')`,
    [mediaId],
  );
  if (!rows[0]) return undefined;
  const route = routeId ?? rows[0].routeId ?? bus.routeId;
  // Which linear stages run for a load that was started elsewhere is the monitor's business alone.
  const etls = (await currentEtls(bus, sql, route)).filter(
    (etl) => routeId !== null || etl.mode !== 'linear',
  );
  return { started: null, routeId: route, etls, unopenedTypes };
}

/** Takes in the ETLs and routes that were added in mid-load. Nothing ever leaves a plan. */
async function extendPlan({ sql, mediaId, plan, current }: Auditing): Promise<void> {
  const grows = plan.started !== null && !plan.audited;
  for (const etl of current) {
    const planned = plan.etls.find(({ queue }) => queue === etl.queue);
    if (planned) {
      // An upgrade may have turned a linear ETL into a streaming one, which is then owed by its routes.
      if (planned.mode === 'linear' && etl.mode !== 'linear') Object.assign(planned, etl);
      planned.kit ||= etl.kit;
      planned.opens = [...new Set([...planned.opens, ...etl.opens])];
      if (planned.dueTypes.length === 0) planned.dueTypes = etl.dueTypes;
      const isNew = (type: number): boolean =>
        !planned.routes.some((route) => route.fileType === type);
      if (grows) planned.routes.push(...etl.routes.filter((route) => isNew(route.fileType)));
    } else if (grows) {
      plan.etls.push(etl);
      const text = `${etl.name} was added after the load began, and owes all of its files.`;
      if (takesFiles(etl)) await addToTimeline(sql, [{ mediaId, kind: 'plan-changed', text }]);
    }
  }
  plan.etls.sort((a, b) => a.stage - b.stage);
}

/** A file that was purged or discarded, and that its ETL has done all the same, is no longer a loss. */
async function forgetMendedLosses(sql: Sql, mediaId: string): Promise<boolean> {
  const lost = `media_id = $1 AND kind = 'lost' AND file_id IS NOT NULL`;
  if ((await sql.query(`SELECT FROM les.omission WHERE ${lost} LIMIT 1`, [mediaId])).rowCount === 0)
    return false;
  const { rowCount: count } = await sql.query(
    `DELETE FROM les.omission WHERE id = ANY(ARRAY(
       SELECT unnest(array_agg(loss) FILTER (WHERE loss IS NOT NULL)) FROM (
         SELECT queue, unnest(file_ids), outcome, NULL::uuid FROM les.receipt WHERE media_id = $1
         UNION ALL SELECT queue, file_id, 'lost', id FROM les.omission WHERE ${lost}
       ) AS m(queue, id, outcome, loss) GROUP BY queue, id
       HAVING bool_or(outcome = 'done')
          AND count(*) FILTER (WHERE outcome = 'removed') >= count(loss)))`,
    [mediaId],
  );
  if (count === 0) return false;
  await postNotices(sql, [{ type: 'books', mediaId, sent: -count, lost: -count }]);
  const text = `${plural(count, 'file that had been lost was', 'files that had been lost were')} processed after all.`;
  await addToTimeline(sql, [{ mediaId, kind: 'mended', text }]);
  return true;
}

async function forgetFindings(sql: Sql, mediaId: string): Promise<void> {
  await sql.query('DELETE FROM les.omission WHERE media_id = $1 AND from_audit', [mediaId]);
}

function groundsOf(
  plan: Plan,
  coverage: Coverage[],
): { basis: 'receipts' | 'counts'; text: string } {
  const unproved = coverage.filter(({ due, proved }) => due > 0 && !proved).map(({ etl }) => etl);
  if (plan.started && unproved.length === 0) {
    const text =
      'Every file was checked against the source’s listing and the receipts of each ETL that owed it.';
    return { basis: 'receipts', text };
  }
  const why = plan.started
    ? `there are no receipts to check from ${unproved.join(', ')}`
    : 'no plan was recorded when the load began';
  return {
    basis: 'counts',
    text: `The message counts were checked and no queue holds work, but ${why}.`,
  };
}

/** A rerun may have sent files since the media was found quiet, and those would pass for gaps. */
async function mayHaveQueuedWork(
  bus: Bus,
  sql: Sql,
  { mediaId, mayResend }: AuditOptions,
): Promise<boolean> {
  const excluded = await excludedQueues(sql);
  const queues = (await workQueues(bus, sql)).filter((queue) => !excluded.has(queue));
  const { rows, troubles } = await searchQueues(sql, await describeQueues(bus, sql, queues), {
    select: ({ name }) =>
      `SELECT FROM ${bus.table(name)} WHERE "MediaID" = $1 AND ${workCondition(bus)} LIMIT 1`,
    values: [mediaId],
  });
  // A load that is being finished anyway does not wait for a queue that cannot be read.
  return rows.length > 0 || (mayResend && troubles.length > 0);
}

/** Whoever changes a media's plan holds this until its transaction ends. */
export async function lockAudit(sql: Sql, mediaId: string): Promise<void> {
  await sql.query("SELECT pg_advisory_xact_lock(hashtext('les audit'), hashtext($1))", [mediaId]);
}

/** Audits a media that has gone quiet. Call it in a transaction: all that it finds and does is one change. */
export async function auditMedia(bus: Bus, sql: Sql, options: AuditOptions): Promise<AuditOutcome> {
  const { mediaId, withoutReceipts } = options;
  await lockAudit(sql, mediaId);
  await sql.query("SET LOCAL work_mem = '64MB'");
  const plan = (await readPlan(sql, mediaId)) ?? (await presumedPlan(bus, sql, options));
  if (!plan) return { gaps: 0, grounds: null };
  if (plan.rerun) {
    await advanceRerun(bus, sql, { mediaId, plan, maySend: options.mayResend });
    return { again: true };
  }
  if (plan.reran && (await mayHaveQueuedWork(bus, sql, options))) return { again: true };
  const { rows } = await sql.query<{ listed: boolean; catalogued: boolean }>(
    `SELECT EXISTS (SELECT FROM les.source WHERE media_id = $1 AND entries IS NOT NULL) AS listed,
            EXISTS (SELECT FROM les.source WHERE media_id = $1)
              OR EXISTS (SELECT FROM les.file WHERE media_id = $1 AND origin = 'normal') AS catalogued`,
    [mediaId],
  );
  // Someone else's loader took the load, or ours never began it.
  if (!rows[0]!.catalogued) return { gaps: 0, grounds: null };
  if (await forgetMendedLosses(sql, mediaId)) return { again: true };

  await forgetFindings(sql, mediaId);
  let gaps = 0;
  async function report(omissions: Omission[]): Promise<void> {
    gaps += omissions.filter(({ kind }) => kind !== 'note').length;
    await listInReport(sql, omissions, true);
  }
  const current = await currentEtls(bus, sql, plan.routeId);
  const auditing = { ...options, bus, sql, plan, current, report };
  await extendPlan(auditing);

  const isProved = ({ name, queue, kit }: PlannedEtl): boolean =>
    queue === LOAD_QUEUE
      ? rows[0]!.listed
      : kit &&
        ![queue, ...name.toLowerCase().split(', ')].some((each) => withoutReceipts.includes(each));
  const coverage: Coverage[] = [];
  let resent = 0;
  for (const etl of plan.etls.filter(takesFiles)) {
    const proved = isProved(etl);
    const count = (ended: boolean): Promise<Coverage> =>
      countCoverage(sql, mediaId, plan, etl, { ended, proved });
    const found = await count(false);
    const isSettled = found.due === found.done + found.failed + found.skipped;
    if (!isSettled && etl.queue === LOAD_QUEUE) {
      for await (const page of unreadFiles(sql, mediaId, options.stoppedBy)) await report(page);
    } else if (!isSettled) {
      resent += await closeGaps(auditing, etl, proved);
    }
    // Once a file has been sent again, the next audit counts afresh.
    if (resent === 0) coverage.push(isSettled ? found : await count(true));
  }
  if (resent > 0) {
    await forgetFindings(sql, mediaId);
    await savePlan(sql, mediaId, plan);
    return { again: true };
  }

  await report(await unlistedRest(sql, mediaId));
  for await (const page of unopenedContainers(sql, mediaId, plan)) await report(page);
  if (!plan.etls.some((etl) => etl.dueTypes.includes(CONTENT_TYPES.any) && isProved(etl)))
    for await (const page of unidentifiedFiles(sql, mediaId)) await report(page);
  const size = await measureSource(sql, mediaId);
  if (!rows[0]!.listed) await setAsRead(sql, mediaId, size);
  await savePlan(sql, mediaId, { ...plan, audited: { coverage, ...size } });
  return { gaps, grounds: groundsOf(plan, coverage) };
}
