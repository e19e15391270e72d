import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import type { FileMessage } from '#codec';
import type { Job } from '#etl';
import { withScratch } from '../common/programs/scratch.js';
import { startProgram } from '../common/programs/start.js';
import type { CommandEntry } from './command.js';
import { copyContents } from './copy.js';
import { inheritedVariables } from './environment.js';
import { ProgramFault, howItEnded } from './failure.js';
import { feed } from './feed.js';
import { parseFindings } from './findings.js';
import { linesOf } from './lines.js';
import { copyNameOf } from './names.js';
import { takeOutFolder } from './out-folder.js';
import type { Results } from './results.js';
import type { Runner } from './runner.js';
import { withinTimeLimit } from './time-limit.js';

/** The system refuses to start a program that is given a very long variable. */
const MAX_PATH_CHARACTERS = 8192;

/** A program that prints nothing gets no child. */
async function keepText(stdout: Readable, results: Results): Promise<boolean> {
  const chunks = (stdout as AsyncIterable<Buffer>)[Symbol.asyncIterator]();
  const first = await chunks.next();
  if (first.done) return true;
  async function* whole(): AsyncGenerator<Buffer> {
    yield first.value as Buffer;
    yield* { [Symbol.asyncIterator]: () => chunks };
  }
  return results.addText(whole());
}

/** Starts the program anew for each file. */
export class RunForEach implements Runner {
  private readonly variables = inheritedVariables();

  constructor(
    private readonly command: CommandEntry,
    private readonly programPath: string,
  ) {}

  handle(job: Job<FileMessage>, path: string, results: Results): Promise<void> {
    const { command } = this;
    const { fileId, mediaId } = job.message;
    return withScratch(async (scratch) => {
      const places = { file: join(scratch, copyNameOf(path)), out: join(scratch, 'out') };
      if (this.uses('{file}')) await copyContents(job, places.file);
      if (this.uses('{out}')) mkdirSync(places.out);
      const args = command.run
        .slice(1)
        .map((arg) => arg.replace(/\{(file|out)\}/g, (_, name: 'file' | 'out') => places[name]));
      const program = startProgram([this.programPath, ...args], {
        signal: job.signal,
        cwd: command.folder,
        stdin: !this.uses('{file}'),
        env: {
          ...this.variables,
          ETL_FILE_PATH: path.slice(-MAX_PATH_CHARACTERS),
          ETL_FILE_ID: fileId,
          ETL_MEDIA_ID: mediaId,
        },
      });
      const ranToItsEnd = await withinTimeLimit(job, command, program, async () => {
        const feeding = this.uses('{file}') ? undefined : feed(job, program);
        const whole = await this.readOutput(program.stdout, places.file, results);
        if (!whole) program.kill();
        const ending = await program.ended;
        const unreadable = await feeding;
        if (unreadable) throw unreadable;
        if (whole && !command.successCodes.includes(ending.status ?? -1))
          throw new ProgramFault(howItEnded(ending));
        return whole;
      });
      if (ranToItsEnd && this.uses('{out}')) await takeOutFolder(places.out, results);
    });
  }

  private uses(placeholder: string): boolean {
    return this.command.run.some((arg) => arg.includes(placeholder));
  }

  /** False if the output passed a limit, and the rest of it is not wanted. */
  private async readOutput(stdout: Readable, file: string, results: Results): Promise<boolean> {
    switch (this.command.output) {
      case 'text':
        return keepText(stdout, results);
      case 'json':
        for await (const line of linesOf(stdout)) await results.record(parseFindings(line));
        return true;
      case 'tags':
        for await (const line of linesOf(stdout)) {
          // Scanners print the file's path beside each match, and this one is only a copy's.
          const name = line
            .replaceAll(file, '')
            .replace(/^[\s:]+/, '')
            .trimEnd();
          if (name) await results.record({ tag: [{ name }] });
        }
        return true;
      case 'ignore':
        await finished(stdout.resume());
        return true;
    }
  }
}
