import type { EtlProcess, EtlState, RegisteredEtl } from '#contract';
import { byName } from '../../format/text.js';

export interface EtlGroup {
  /** Empty for processes that have not said their name. */
  name: string;
  title: string;
  stage: number;
  registered?: RegisteredEtl;
  processes: EtlProcess[];
  counts: Record<EtlState, number>;
  rate: number;
}

export function countStates(processes: EtlProcess[]): Record<EtlState, number> {
  const counts = { busy: 0, idle: 0, 'timed-out': 0, gone: 0 };
  for (const { state } of processes) counts[state] += 1;
  return counts;
}

/** Busy and idle rank alike, so that a row stays put while its process works and rests. */
const RANK: Record<EtlState, number> = { 'timed-out': 0, busy: 1, idle: 1, gone: 2 };

/** In the order of the pipeline. A registered ETL has its group even when no process runs. */
export function groupByEtl(processes: EtlProcess[], registry: RegisteredEtl[]): EtlGroup[] {
  const members = new Map<string, EtlProcess[]>(registry.map(({ name }) => [name, []]));
  for (const process of processes) {
    if (!members.get(process.name)?.push(process)) members.set(process.name, [process]);
  }
  return [...members]
    .map(([name, list]) => {
      const registered = registry.find((etl) => etl.name === name);
      return {
        name,
        title: name || 'Not yet named',
        stage: registered?.stage ?? list.reduce((most, { stage }) => Math.max(most, stage), 0),
        registered,
        processes: list.sort(
          (a, b) => RANK[a.state] - RANK[b.state] || a.pid - b.pid || (a.etlId < b.etlId ? -1 : 1),
        ),
        counts: countStates(list),
        rate: list.reduce((sum, { rate }) => sum + rate, 0),
      };
    })
    .sort((a, b) => (a.stage || 256) - (b.stage || 256) || byName(a.name, b.name));
}
