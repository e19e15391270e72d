import type { EtlDeclaration } from '#bus';
import { BUILT_IN_ETLS } from '#etls';
import { findEtl } from '../../services/find-etl.js';
import type { Settings } from '../../settings/index.js';

export interface EtlPlan {
  /** One with no process is declared too: a load must wait for it, not skip it. */
  declarations: (EtlDeclaration & { kit: true })[];
  /** The name or path of an ETL, once for each of its processes. */
  processes: string[];
}

/** The ETLs that `les up` runs. Fails on a name or a module that is no ETL. */
export async function planEtls({ processes, maintenanceQueue }: Settings): Promise<EtlPlan> {
  const oneOfEach = Object.fromEntries(Object.keys(BUILT_IN_ETLS).map((name) => [name, 1]));
  const plan: EtlPlan = { declarations: [], processes: [] };
  for (const [etl, count] of Object.entries({ ...oneOfEach, ...processes })) {
    plan.declarations.push({ ...(await findEtl(etl, maintenanceQueue)).declaration, kit: true });
    plan.processes.push(...Array<string>(count).fill(etl));
  }
  return plan;
}
