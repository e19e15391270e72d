import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Bus } from '#bus';
import { DEPOT_HEADER_BYTES } from '../depot-format.js';
import { readableDepotSize } from '../depot-reader.js';
import { findNamedDepots } from './depot-messages.js';
import { UNUSED_CONTENTS } from './unused-contents.js';

const SMALL_DEPOT_BYTES = 2 ** 30;
/** A large depot is worth copying once this share of it is dead. */
const DEAD_SHARE = 0.1;
const SURVEY_TIMEOUT_MS = 10 * 60_000;

export interface SurveyedDepot {
  id: string;
  path: string;
  /** Of its file; 0 if that is missing or is not this depot. */
  fileBytes: number;
  contents: number;
  /** The room that its contents take, padding included. */
  liveBytes: number;
}

export interface ConsolidationPlan {
  /** To be emptied and renamed. */
  depots: SurveyedDepot[];
  leftAlone: { path: string; reason: string }[];
}

function deadBytes({ fileBytes, liveBytes }: SurveyedDepot): number {
  return Math.max(0, fileBytes - DEPOT_HEADER_BYTES - liveBytes);
}

function isWorthCopying(depot: SurveyedDepot): boolean {
  return depot.fileBytes < SMALL_DEPOT_BYTES || deadBytes(depot) >= depot.fileBytes * DEAD_SHARE;
}

/** Chooses the depots to consolidate. `afterCleaning` looks ahead to when Clean Database has run. */
export async function planConsolidation(
  bus: Bus,
  { afterCleaning = false } = {},
): Promise<ConsolidationPlan> {
  const sql = bus.db.within(SURVEY_TIMEOUT_MS);
  const { rows } = await sql.query<Omit<SurveyedDepot, 'fileBytes'> & { written: boolean }>(
    `SELECT d.id, d.path, d.open_until > now() AS written, count(c.md5)::float8 AS contents,
            coalesce(sum((c.size + 4095) / 4096 * 4096), 0)::float8 AS "liveBytes"
     FROM les.depot d LEFT JOIN les.content c ON c.depot_id = d.id AND NOT ($1 AND ${UNUSED_CONTENTS})
     WHERE NOT d.retired GROUP BY d.id ORDER BY d.created_at`,
    [afterCleaning],
  );
  const named = await findNamedDepots(bus, rows);

  const plan: ConsolidationPlan = { depots: [], leftAlone: [] };
  for (const { written, ...row } of rows) {
    const { id, path } = row;
    const fileBytes = await readableDepotSize({ depotId: id, depotPath: path, offset: 0 });
    const depot = { ...row, fileBytes };
    if (!isWorthCopying(depot)) continue;
    // A folder that is not there may be a share that is not mounted, with the file still in it.
    const unreadable = fileBytes === 0 && (depot.contents > 0 || !existsSync(dirname(path)));
    if (written) plan.leftAlone.push({ path, reason: 'it is still being written' });
    else if (unreadable) plan.leftAlone.push({ path, reason: 'it is missing or cannot be read' });
    else if (named.has(id)) {
      plan.leftAlone.push({ path, reason: 'a queued message or a dead letter names it' });
    } else plan.depots.push(depot);
  }

  // Copying a lone depot that has no dead space would only make another just like it.
  const [lone, second] = plan.depots.filter((depot) => depot.contents > 0);
  if (lone && !second && deadBytes(lone) === 0) {
    plan.depots = plan.depots.filter((depot) => depot !== lone);
  }
  return plan;
}
