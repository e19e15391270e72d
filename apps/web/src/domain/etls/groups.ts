import type { EtlProcess, EtlState, RegisteredEtl } from '#contract';
import { byName } from '../../format/text.js';

export interface EtlGroup {
  /** The name, with the queue if ETLs on several queues share it. */
  key: string;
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
  const keyOf = ({ name, queue }: Pick<EtlProcess, 'name' | 'queue'>): string => {
    const queues = new Set(registry.filter((etl) => etl.name === name).map((etl) => etl.queue));
    return queues.size > 1 && queue !== null ? `${name} (${queue})` : name;
  };
  const entries = new Map(registry.map((etl) => [keyOf(etl), etl]));
  const members = new Map<string, EtlProcess[]>([...entries.keys()].map((key) => [key, []]));
  for (const process of processes) {
    // One that says only New, Ping and Idle never gives its name, but its stage may place it.
    const atStage =
      process.name === '' ? registry.filter(({ stage }) => stage === process.stage) : [];
    const key = keyOf(atStage.length === 1 ? atStage[0]! : process);
    if (!members.get(key)?.push(process)) members.set(key, [process]);
  }
  return [...members]
    .map(([key, list]) => {
      const registered = entries.get(key);
      return {
        key,
        name: (registered ?? list[0]!).name,
        title: key || 'Not yet named',
        stage: registered?.stage ?? list.reduce((most, { stage }) => Math.max(most, stage), 0),
        registered,
        processes: list.sort(
          (a, b) => RANK[a.state] - RANK[b.state] || a.pid - b.pid || (a.etlId < b.etlId ? -1 : 1),
        ),
        counts: countStates(list),
        rate: list.reduce((sum, { rate }) => sum + rate, 0),
      };
    })
    .sort((a, b) => (a.stage || 256) - (b.stage || 256) || byName(a.key, b.key));
}
