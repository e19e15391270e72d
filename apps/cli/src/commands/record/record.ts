import { open } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { formatBytes } from '#base';
import { LONGEST_RECORDING_SECONDS, routes } from '#contract';
import { coverageOf } from '../../client/coverage.js';
import { reachLes, Unreachable } from '../../client/index.js';
import { fileProblem, STANDARD_STREAM } from '../../message-files/input.js';
import { printAside } from '../../process/terminal.js';
import type { Settings } from '../../settings/index.js';

/** What Les has just decided is still on its way when someone presses Ctrl-C. */
const LINGER_MS = 1000;
const RETRY_MS = 500;
const NEWLINE = 0x0a;

interface Output {
  write(bytes: Uint8Array): Promise<unknown>;
  close(): Promise<unknown>;
}

async function openOutput(path: string, append: boolean): Promise<Output> {
  const fail = (error: NodeJS.ErrnoException): never => {
    const problem = error.code === 'EEXIST' ? 'it exists; --append adds to it' : fileProblem(error);
    throw new Error(`Cannot write ${path}: ${problem}.`);
  };
  if (path === STANDARD_STREAM) {
    const write = (bytes: Uint8Array) =>
      new Promise((done, failed) =>
        process.stdout.write(bytes, (error) => (error ? failed(error) : done(null))),
      );
    return { write: (bytes) => write(bytes).catch(fail), close: async () => {} };
  }
  // It holds the names and paths of evidence.
  const file = await open(path, append ? 'a' : 'wx', 0o600).catch(fail);
  return { write: (bytes) => file.appendFile(bytes).catch(fail), close: () => file.close() };
}

/** Whole lines only, so that a link which breaks leaves no half of one in the file. */
async function* wholeLines(response: Response, ended: AbortSignal): AsyncGenerator<Buffer> {
  const reader: ReadableStreamDefaultReader<Uint8Array> = response.body!.getReader();
  const cancel = () => void reader.cancel().catch(() => {});
  ended.addEventListener('abort', cancel);
  try {
    for (let begun: Uint8Array[] = []; !ended.aborted;) {
      const chunk = (await reader.read().catch(() => undefined))?.value;
      if (!chunk) return;
      const end = chunk.lastIndexOf(NEWLINE) + 1;
      if (end > 0) yield Buffer.concat([...begun.splice(0), chunk.subarray(0, end)]);
      begun.push(chunk.subarray(end));
    }
  } finally {
    ended.removeEventListener('abort', cancel);
    cancel();
  }
}

/** Records until `stop` aborts or the time is up, through any restart of Les. */
export async function record(
  settings: Settings,
  path: string,
  { duration = Infinity, append = false }: { duration?: number; append?: boolean },
  stop: AbortSignal,
): Promise<void> {
  const les = await reachLes(settings);
  const coverage = await coverageOf(les, () => true);
  const endsAt = performance.now() + duration;
  const secondsLeft = () => Math.max(endsAt - performance.now(), 0) / 1000;
  const ask = () =>
    les.open(routes.record, {
      query: { seconds: Math.min(secondsLeft(), LONGEST_RECORDING_SECONDS) },
    });
  const ended = new AbortController();
  const linger = () => setTimeout(() => ended.abort(), LINGER_MS);
  if (stop.aborted) return;
  stop.addEventListener('abort', linger);

  let response: Response | undefined = await ask();
  const output = await openOutput(path, append);
  let [bytes, announced] = [0, false];
  try {
    for (;;) {
      for await (const lines of response ? wholeLines(response, ended.signal) : []) {
        await output.write(lines);
        bytes += lines.length;
        if (lines.includes('"note":"gap"')) printAside('The recording has a gap: it fell behind.');
        if (lines.includes('"note":"dropped"'))
          printAside('A tap dropped rows, which are not recorded.');
        if (announced || !lines.includes('"note":"state"')) continue;
        announced = true;
        ['Recording. Ctrl-C stops it.', ...coverage.splice(0)].forEach(printAside);
      }
      if (stop.aborted || secondsLeft() === 0) break;
      if (response) printAside('The link to Les ended. The recording has a gap until it is back.');
      else await sleep(RETRY_MS);
      announced = false;
      response = await ask().catch((error: unknown) => {
        if (error instanceof Unreachable) return undefined;
        throw error;
      });
    }
  } finally {
    await output.close();
  }
  if (path !== STANDARD_STREAM) printAside(`Wrote ${formatBytes(bytes)} to ${path}.`);
}
