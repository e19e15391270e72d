import type { EtlProcess } from '#contract';
import type { EtlGroup } from '../../domain/etls/groups.js';

/** About a screen of rows. Beyond it, one large ETL would push the others out of sight. */
const ROOM = 24;
const FEWEST = 2;

/** How many processes each group shows until it is opened. */
export function collapsedLength(groups: EtlGroup[]): number {
  const total = groups.reduce((sum, { processes }) => sum + processes.length, 0);
  if (groups.length === 1 || total <= ROOM) return Infinity;
  return Math.max(FEWEST, Math.floor(ROOM / groups.length));
}

/** One that has timed out is never folded away. */
export function firstProcesses({ processes }: EtlGroup, length: number): EtlProcess[] {
  return processes.filter(({ state }, index) => index < length || state === 'timed-out');
}
