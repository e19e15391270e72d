import { setTimeout as sleep } from 'node:timers/promises';
import { routes, type Media } from '#contract';
import { printable } from '../process/terminal.js';
import { Unreachable, type Client } from './index.js';
import { isFinished, progressOf } from './progress.js';

const POLL_MS = 250;
const LONGEST_OUTAGE_MS = 60_000;
/** A log gets a line this often, where a terminal has one line redrawn. */
const LOG_EVERY_MS = 10_000;
const CLEAR_LINE = '\r\x1b[K';

/** Asks until there is an answer, riding out a restart of Les or of its database. */
export async function retryWhileUnreachable<T>(ask: () => Promise<T>): Promise<T> {
  const deadline = Date.now() + LONGEST_OUTAGE_MS;
  for (; ; await sleep(POLL_MS)) {
    try {
      return await ask();
    } catch (error) {
      if (!(error instanceof Unreachable) || Date.now() > deadline) throw error;
    }
  }
}

/** Waits for a load to end. A stalled one may yet resume, so the reason is printed and the wait goes on. */
export async function waitForLoad(les: Client, id: string): Promise<Media> {
  const { stderr } = process;
  let loggedAt = Date.now();
  for (let stalledFor: string | undefined; ; await sleep(POLL_MS)) {
    const media = await retryWhileUnreachable(() => les.call(routes.getMedia, { params: { id } }));
    if (stderr.isTTY) stderr.write(CLEAR_LINE);
    if (isFinished(media)) return media;
    const line = printable(progressOf(media));
    const cause = media.state === 'stalled' || media.paused ? media.diagnosis?.code : undefined;
    if (cause && cause !== stalledFor) console.error(line);
    else if (stderr.isTTY) stderr.write(line.slice(0, (stderr.columns || 80) - 1));
    else if (!cause && Date.now() - loggedAt >= LOG_EVERY_MS) {
      console.error(line);
      loggedAt = Date.now();
    }
    stalledFor = cause;
  }
}
