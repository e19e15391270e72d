import type { Job } from '#etl';
import { type Program, startProgram } from '../../common/programs/start.js';
import { Output } from './output.js';

/** Node cannot give a child one pipe for two of its outputs, but it can hand down its own twice. */
const WITH_ONE_OUTPUT = `
const [file, ...args] = process.argv.slice(1);
const { error, status, signal } = require('node:child_process').spawnSync(file, args, { stdio: [0, 1, 1] });
if (error) console.error(error.message);
if (error || signal) process.kill(process.pid, signal ?? 'SIGKILL');
process.exitCode = status;`;

/** Exit statuses above this mean a bad command line, a lack of memory or an interruption. */
const FATAL_ERROR = 2;

/** An archive on disk, the program that is to read it, and that program's name for its format. */
export interface Archive {
  program: string;
  path: string;
  format: string;
}

/** One run of 7-Zip. */
export class Run {
  readonly output: Output;
  private readonly program: Program;

  /** With `isMerged`, standard error is part of the output, in the order of writing. */
  constructor(
    private readonly job: Job,
    { program: file, path, format }: Archive,
    args: string[],
    isMerged = false,
  ) {
    // With a password given, it asks for none. With a format, it opens no member in the archive's place.
    const argv = [file, ...args, '-p-', `-t${format}`, '-bsp0', '-sccUTF-8', '-spd', '--', path];
    const env = { ...process.env, TZ: 'UTC', LC_ALL: 'C.UTF-8', NODE_OPTIONS: '' };
    this.program = startProgram(
      isMerged ? [process.execPath, '-e', WITH_ONE_OUTPUT, '--', ...argv] : argv,
      { signal: job.signal, env },
    );
    this.output = new Output(this.program.stdout, () => job.progress());
  }

  /** Undefined if all went well, and otherwise its standard error. What is not the archive's fault is thrown. */
  async failure(): Promise<string | undefined> {
    const { status, signal } = await this.program.ended;
    this.job.signal.throwIfAborted();
    const said = this.program.errorTail();
    if (status !== null && status <= FATAL_ERROR) return status === 0 ? undefined : said;
    throw new Error(`7-Zip ended with ${signal ?? `status ${status}`}${said && `: ${said}`}`);
  }

  async stop(): Promise<void> {
    this.program.kill();
    this.program.stdout.destroy();
    await this.program.ended.catch(() => {});
  }
}

/** The causes that 7-Zip's messages name, without the paths of temporary files. */
export function causesIn(messages: string): string {
  const causes = messages.split(/\r?\n/).flatMap((line) => {
    const cause = line.replace(/^(Open |System )?(ERROR|WARNING)S?: ?/, '').split(' : ');
    return cause.find((text) => !/les-scratch-|^part\b/.test(text))?.trim() || [];
  });
  return [...new Set(causes)].slice(0, 3).join('; ').replace(/\.$/, '') || 'it gave no reason';
}
