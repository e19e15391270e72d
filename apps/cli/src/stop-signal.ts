import { once } from 'node:events';

/** SIGHUP is a closed terminal, and SIGBREAK is Ctrl-Break on Windows. */
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGBREAK'] as const;

/**
 * Aborts when the process is asked to stop. Being asked again changes nothing, since one Ctrl-C
 * arrives twice under npm; instead, a stop that takes longer than `limitMs` is cut short.
 */
export function listenForStop(limitMs: number): AbortController {
  const stop = new AbortController();
  for (const signal of SIGNALS) process.on(signal, () => stop.abort());
  stop.signal.addEventListener('abort', () => {
    setTimeout(() => {
      console.error(`les: Could not stop cleanly within ${limitMs / 1000} s.`);
      process.exit(1);
    }, limitMs);
  });
  return stop;
}

export async function whenAborted(signal: AbortSignal): Promise<void> {
  if (!signal.aborted) await once(signal, 'abort');
}
