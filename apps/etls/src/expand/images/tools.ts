import { DamagedError } from '#etl';
import { startProgram } from '../../common/programs/start.js';

/** How a program ends when its input is to blame. Any other signal came from outside. */
const CRASHES = ['SIGSEGV', 'SIGBUS', 'SIGABRT', 'SIGFPE', 'SIGILL'];
/** icat prints as it reads. A false size in an inode can keep it silent for hours. */
const ICAT_SILENCE_MINUTES = 5;
const LONGEST_LINE = 2 ** 20;

export interface Watch {
  signal: AbortSignal;
  /** Shows that the job is alive while it reads much and finds nothing. */
  onProgress(): void;
}

/** What a Sleuth Kit program prints. It is killed if the reader stops early. */
export async function* outputOf(argv: string[], watch: Watch): AsyncGenerator<Buffer> {
  // FAT's times have no zone, and are read in the program's own.
  const env = { ...process.env, TZ: 'UTC' };
  const program = startProgram(argv, { signal: watch.signal, env });
  let isStuck = false;
  const giveUp = () => {
    isStuck = true;
    program.kill();
  };
  const startTimer = () =>
    argv[0] === 'icat' ? setTimeout(giveUp, ICAT_SILENCE_MINUTES * 60_000) : undefined;
  let timer = startTimer();
  try {
    for await (const chunk of program.stdout) {
      clearTimeout(timer);
      watch.onProgress();
      yield chunk as Buffer;
      timer = startTimer();
    }
    const { status, signal } = await program.ended;
    watch.signal.throwIfAborted();
    if (status === 0) return;
    if (isStuck) throw new DamagedError(`icat gave nothing for ${ICAT_SILENCE_MINUTES} minutes`);
    if (signal && !CRASHES.includes(signal)) throw new Error(`${argv[0]} was ended by ${signal}.`);
    const said = program
      .errorTail()
      .replace(/^usage: .*/ms, '')
      .replace(/\s+/g, ' ')
      .trim()
      .replace(/\.$/, '');
    throw new DamagedError(
      said ? `${argv[0]} says "${said}"` : `${argv[0]} ended with ${signal ?? `status ${status}`}`,
    );
  } finally {
    clearTimeout(timer);
    program.kill();
    await program.ended.catch(() => {});
  }
}

/** A character stands for a byte, since a name need not be UTF-8. */
export async function* linesOf(chunks: AsyncIterable<Buffer>): AsyncGenerator<string> {
  let rest = '';
  for await (const chunk of chunks) {
    const lines = (rest + chunk.toString('latin1')).split(/\r?\n/);
    rest = lines.pop()!;
    if (rest.length > LONGEST_LINE) throw new DamagedError('a line of its listing has no end');
    yield* lines;
  }
  if (rest) yield rest;
}

/** The first lines of a report, and why the program failed if it did so before their end. */
export async function reportOf(
  chunks: AsyncIterable<Buffer>,
  mostLines: number,
): Promise<{ text: string; failure?: string }> {
  const lines: string[] = [];
  try {
    for await (const line of linesOf(chunks)) if (lines.push(line) === mostLines) break;
    return { text: lines.join('\n') };
  } catch (error) {
    return { text: lines.join('\n'), failure: damageOf(error) };
  }
}

/** The message of an error that the image is to blame for. Any other is thrown on. */
export function damageOf(error: unknown): string {
  if (error instanceof DamagedError) return error.message;
  throw error;
}

export function numberIn(text: string, pattern: RegExp): number | undefined {
  const digits = pattern.exec(text)?.[1];
  return digits === undefined ? undefined : Number(digits);
}
