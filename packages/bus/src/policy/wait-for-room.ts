import { backOffMs, pause } from '#base';
import { QueueFullError } from './room.js';

const LONGEST_PAUSE_MS = 250;

/** Repeats a send for as long as a full queue asks it to wait. At the timeout it throws that refusal. */
export async function whenThereIsRoom<T>(
  attempt: () => Promise<T>,
  options: {
    timeoutMs?: number;
    signal?: AbortSignal;
    onWait?: (full: QueueFullError) => void;
  } = {},
): Promise<T> {
  const { timeoutMs = Infinity, signal, onWait } = options;
  const deadline = performance.now() + timeoutMs;
  for (let round = 0; ; round++) {
    signal?.throwIfAborted();
    try {
      return await attempt();
    } catch (error) {
      const left = deadline - performance.now();
      if (!(error instanceof QueueFullError) || !error.mayWait || left <= 0) throw error;
      if (round === 0) onWait?.(error);
      await pause(Math.min(backOffMs(round, 20, LONGEST_PAUSE_MS), left), signal);
    }
  }
}
