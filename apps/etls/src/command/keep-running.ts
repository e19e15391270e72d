import { mkdirSync, readdirSync, unlinkSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { basename, join } from 'node:path';
import type { FileMessage } from '#codec';
import { contentTypeName, type Job } from '#etl';
import { openScratch, type Scratch } from '../common/programs/scratch.js';
import { startProgram, type Program } from '../common/programs/start.js';
import type { CommandEntry } from './command.js';
import { copyContents } from './copy.js';
import { inheritedVariables } from './environment.js';
import { ProgramFault, failureOf, howItEnded } from './failure.js';
import { parseReply, type Reply } from './findings.js';
import { linesOf } from './lines.js';
import { copyNameOf } from './names.js';
import { takeOutFolder } from './out-folder.js';
import type { Results } from './results.js';
import type { Runner } from './runner.js';
import { withinTimeLimit } from './time-limit.js';

/** After its standard input has closed. */
const TIME_TO_EXIT_MS = 2000;

/** One process of the program. */
interface Session {
  program: Program;
  lines: AsyncGenerator<string, void>;
  scratch: Scratch;
  ended: boolean;
}

async function openSession(command: CommandEntry, programPath: string): Promise<Session> {
  const scratch = await openScratch();
  try {
    mkdirSync(join(scratch.folder, 'out'));
    const program = startProgram([programPath, ...command.run.slice(1)], {
      // It outlives any one job.
      signal: new AbortController().signal,
      cwd: command.folder,
      stdin: true,
      // Python would otherwise hold each reply back in a buffer.
      env: { ...inheritedVariables(), PYTHONUNBUFFERED: '1' },
    });
    const session = { program, lines: linesOf(program.stdout), scratch, ended: false };
    const markEnded = () => (session.ended = true);
    program.ended.then(markEnded, markEnded);
    return session;
  } catch (error) {
    await scratch.remove();
    throw error;
  }
}

function isEmptyFolder(path: string): boolean {
  try {
    return readdirSync(path).length === 0;
  } catch {
    return false;
  }
}

/** Leaves only an empty `out`. A program may have written beside its file too. */
async function tidy(folder: string, file: string): Promise<void> {
  const out = join(folder, 'out');
  const names = readdirSync(folder);
  if (names.length === 2 && names.includes(basename(file)) && isEmptyFolder(out))
    return unlinkSync(file);
  for (const name of names) await rm(join(folder, name), { recursive: true });
  mkdirSync(out);
}

/** Keeps one process of the program, which answers each line on its input with a line of output. */
export class KeepRunning implements Runner {
  private session?: Session;
  private requests = 0;

  constructor(
    private readonly command: CommandEntry,
    private readonly programPath: string,
  ) {}

  async handle(job: Job<FileMessage>, path: string, results: Results): Promise<void> {
    if (this.session?.ended) await this.close();
    const session = (this.session ??= await openSession(this.command, this.programPath));
    const file = join(session.scratch.folder, copyNameOf(path));
    const out = join(session.scratch.folder, 'out');
    try {
      await copyContents(job, file);
      const reply = await withinTimeLimit(job, this.command, session.program, () =>
        this.ask(session, job.message, { file, out, path }),
      );
      if (typeof reply.error === 'string')
        throw failureOf(this.command, session.program, `reported an error: ${reply.error}`);
      await results.record(reply);
      const hasRoom = !reply.text || (await results.addText(Buffer.from(reply.text)));
      if (hasRoom && !isEmptyFolder(out)) await takeOutFolder(out, results);
    } finally {
      // What is left there must not pass for the next file's children.
      await tidy(session.scratch.folder, file).catch(() => this.close());
    }
  }

  async close(): Promise<void> {
    if (!this.session) return;
    const { program, scratch } = this.session;
    this.session = undefined;
    const timer = setTimeout(() => program.kill(), TIME_TO_EXIT_MS);
    program.stdin!.end();
    await program.ended.catch(() => {});
    clearTimeout(timer);
    program.stdout.destroy();
    await scratch.remove();
  }

  private async ask(
    { program, lines }: Session,
    { fileId, mediaId, md5, length, fileType, types }: FileMessage,
    places: { file: string; out: string; path: string },
  ): Promise<Reply> {
    const id = ++this.requests;
    const names = [fileType, ...types].flatMap((type) => contentTypeName(type) ?? []);
    const request = { id, ...places, fileId, mediaId, md5, size: Number(length), types: names };
    program.stdin!.write(`${JSON.stringify(request)}\n`);
    const line = await lines.next();
    if (line.done) throw new ProgramFault(`${howItEnded(await program.ended)} before it replied`);
    const reply = parseReply(line.value);
    // One line too many would otherwise give each file the findings of the file before it.
    if (reply.id !== id)
      throw new ProgramFault(`replied with the id ${reply.id} to the request with the id ${id}`);
    return reply;
  }
}
