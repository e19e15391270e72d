import type { EtlDeclaration } from '#bus';
import { etlNames, findEtl, findRunnableEtl } from '../../services/find-etl.js';
import type { Settings } from '../../settings/index.js';

export interface EtlPlan {
  /** One with no process is declared too: a load must wait for it, not skip it. */
  declarations: (EtlDeclaration & { kit: true })[];
  /** The name or path of an ETL, once for each of its processes. */
  processes: string[];
}

/** The ETLs that `les up` runs. Fails on a name or a module that is no ETL, and on a missing program. */
export async function planEtls(settings: Settings): Promise<EtlPlan> {
  const oneOfEach = Object.fromEntries(etlNames(settings).map((name) => [name, 1]));
  const plan: EtlPlan = { declarations: [], processes: [] };
  for (const [etl, count] of Object.entries({ ...oneOfEach, ...settings.processes })) {
    const { declaration } = await (count > 0 ? findRunnableEtl : findEtl)(etl, settings);
    plan.declarations.push({ ...declaration, kit: true });
    plan.processes.push(...Array<string>(count).fill(etl));
  }
  return plan;
}
