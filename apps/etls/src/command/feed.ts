import type { Job } from '#etl';
import type { Program } from '../common/programs/start.js';

/**
 * Writes the job's contents to a program's standard input. The program may stop reading early.
 * Gives the error if the contents could not be read, and then the program is killed.
 */
export async function feed(job: Job, program: Program): Promise<Error | undefined> {
  const stdin = program.stdin!;
  try {
    for await (const chunk of job.contents()) {
      if (await new Promise((written) => stdin.write(chunk, written))) break;
    }
    stdin.end();
    return undefined;
  } catch (error) {
    program.kill();
    return error as Error;
  }
}
