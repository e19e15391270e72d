import type { Job } from '#etl';
import type { Program } from '../common/programs/start.js';
import type { CommandEntry } from './command.js';
import { ProgramFault, failureOf } from './failure.js';

/** A timer that is set for longer fires at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/**
 * Waits for work that depends on a program, with the process counting as alive. The program is
 * killed at the time limit, when the job is taken back, and when the work fails.
 */
export async function withinTimeLimit<T>(
  job: Job,
  command: CommandEntry,
  program: Program,
  work: () => Promise<T>,
): Promise<T> {
  const end = () => {
    program.kill();
    // A process that has left the group could hold the pipe open for ever.
    program.stdout.destroy();
  };
  let late = false;
  const timer = setTimeout(
    () => {
      late = true;
      end();
    },
    Math.min(command.timeLimit, LONGEST_TIMER_MS),
  );
  job.signal.addEventListener('abort', end);
  try {
    job.signal.throwIfAborted();
    const result = await job.waitFor(work());
    if (!late) return result;
  } catch (error) {
    end();
    await program.ended.catch(() => {});
    job.signal.throwIfAborted();
    if (!late)
      throw error instanceof ProgramFault ? failureOf(command, program, error.message) : error;
  } finally {
    clearTimeout(timer);
    job.signal.removeEventListener('abort', end);
  }
  const limit = `${command.timeLimit / 1000} s`;
  throw failureOf(command, program, `was killed at its time limit of ${limit}`);
}
