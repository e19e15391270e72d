import { availableParallelism } from 'node:os';
import type { EtlDeclaration } from '#bus';
import type { SavedCounts } from '../../data-folder/process-counts.js';
import { etlNames, findEtl, findRunnableEtl } from '../../services/find-etl.js';
import type { Settings } from '../../settings/index.js';
import { usualCount } from './usual-count.js';

export interface PlannedEtl {
  /** Its name, or the path of its module. */
  etl: string;
  declaration: EtlDeclaration & { kit: true };
  /** One with no process is declared too: a load must wait for it, not skip it. */
  count: number;
}

/** The ETLs that `les up` runs. Fails on a name or a module that is no ETL, and on a missing program. */
export async function planEtls(settings: Settings, saved: SavedCounts): Promise<PlannedEtl[]> {
  const usual = Object.fromEntries(
    etlNames(settings).map((name) => [name, usualCount(name, availableParallelism())]),
  );
  const plan: PlannedEtl[] = [];
  for (const [etl, given] of Object.entries({ ...usual, ...settings.processes })) {
    const count = saved.get(etl)?.count ?? given;
    const { declaration } = await (count > 0 ? findRunnableEtl : findEtl)(etl, settings);
    plan.push({ etl, declaration: { ...declaration, kit: true }, count });
  }
  return plan;
}

export const processesIn = (plan: PlannedEtl[]): number =>
  plan.reduce((sum, { count }) => sum + count, 0);
