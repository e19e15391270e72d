import { once } from 'node:events';
import { processExists } from './loopback.js';

/** SIGHUP is a closed terminal, and SIGBREAK is Ctrl-Break on Windows. */
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGBREAK'] as const;

/**
 * npm runs us through a shell, and some shells die of a signal without passing it on. Losing that
 * parent is then the only sign that "npm start" or "npx" was told to stop.
 */
function followNpm(stop: AbortController): void {
  if (!['start', 'npx'].includes(process.env.npm_lifecycle_event ?? '')) return;
  const parent = process.ppid;
  // Windows gives an orphan no new parent.
  const isThere = () =>
    process.platform === 'win32' ? processExists(parent) : process.ppid === parent;
  setInterval(() => isThere() || stop.abort(), 250).unref();
}

/**
 * Aborts when the process is asked to stop. Being asked again changes nothing, since one Ctrl-C
 * arrives twice under npm; instead, a stop that takes longer than `limitMs` is cut short.
 */
export function listenForStop(limitMs: number): AbortController {
  const stop = new AbortController();
  for (const signal of SIGNALS) process.on(signal, () => stop.abort());
  followNpm(stop);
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
