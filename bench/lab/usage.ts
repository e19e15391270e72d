import { readFileSync } from 'node:fs';
import { secondsFor } from './figures.js';

const TICKS_PER_SECOND = 100;

/** Only Linux has /proc. Elsewhere these figures come out as NaN. */
function proc(pid: number, file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8');
  } catch {
    return '';
  }
}

export function memoryOf(pid: number): { nowMb: number; peakMb: number } {
  const status = proc(pid, 'status');
  const megabytes = (name: string): number =>
    (Number(new RegExp(`${name}:\\s*(\\d+)`).exec(status)?.[1]) * 1024) / 1e6;
  return { nowMb: megabytes('VmRSS'), peakMb: megabytes('VmHWM') };
}

export function childrenOf(pid: number): number[] {
  return proc(pid, `task/${pid}/children`).split(' ').filter(Boolean).map(Number);
}

/** The processor time of a process and of its children, living or ended. */
export function cpuSecondsOf(pid: number): number {
  const fields = proc(pid, 'stat').split(') ')[1]?.split(' ');
  const ticks = fields?.slice(11, 15).reduce((sum, field) => sum + Number(field), 0) ?? NaN;
  return childrenOf(pid).reduce(
    (sum, child) => sum + (cpuSecondsOf(child) || 0),
    ticks / TICKS_PER_SECOND,
  );
}

/** The percentage of one core that each of these uses while `work` runs. */
export async function coreShares<Name extends string>(
  pids: Record<Name, number>,
  work: () => Promise<unknown>,
): Promise<Record<Name, number>> {
  const before = Object.entries<number>(pids).map(([name, pid]) => ({
    name,
    pid,
    used: cpuSecondsOf(pid),
  }));
  const seconds = await secondsFor(work);
  const shares = before.map(({ name, pid, used }) => [
    name,
    (100 * (cpuSecondsOf(pid) - used)) / seconds,
  ]);
  return Object.fromEntries(shares) as Record<Name, number>;
}
