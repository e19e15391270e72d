import {
  deliver,
  readPriorities,
  recordOmissions,
  type Bus,
  type Delivered,
  type Outgoing,
  type Sql,
} from '#bus';
import { mediaOf } from '#codec';
import type { Outputs, Writer } from './definition.js';
import type { RunningJob } from './job.js';
import { dropRepeatedRecords, withoutRepeats } from './repeats.js';
import { unroutedFiles } from './unrouted.js';

/** Writers may gather for other writers, but not without end. */
const MAX_ROUNDS = 100;

type Substitute = (writer: Writer<unknown>) => Writer<unknown>;

async function runWritersOnce(sql: Sql, jobs: RunningJob[], substitute: Substitute): Promise<void> {
  const entriesByWriter = new Map<Writer<unknown>, { item: unknown; job: Outputs }[]>();
  for (const job of jobs) {
    for (const { writer, item } of job.gathered.splice(0)) {
      if (!entriesByWriter.get(writer)?.push({ item, job })) {
        entriesByWriter.set(writer, [{ item, job }]);
      }
    }
  }
  for (const [writer, entries] of entriesByWriter) await substitute(writer)(sql, entries);
}

export async function runWriters(
  sql: Sql,
  jobs: RunningJob[],
  substitute: Substitute = (writer) => writer,
): Promise<void> {
  for (let round = 0; jobs.some((job) => job.gathered.length > 0); round++) {
    if (round === MAX_ROUNDS) throw new Error(`Writes still made new writes after ${round} rounds`);
    await runWritersOnce(sql, jobs, substitute);
  }
}

async function withOperatorsPriorities(sql: Sql, outgoing: Outgoing[]): Promise<Outgoing[]> {
  const mediaIds = new Set(outgoing.flatMap(({ message }) => mediaOf(message) ?? []));
  if (mediaIds.size === 0) return outgoing;
  const priorities = await readPriorities(sql, [...mediaIds]);
  return outgoing.map(({ message, queue }) => {
    const priority = priorities.get(mediaOf(message) ?? '');
    return { message: priority === undefined ? message : { ...message, priority }, queue };
  });
}

/** Saves all that the jobs that are `done`, and one that goes on, have asked for. Returns what was sent. */
export async function saveOutputs(
  bus: Bus,
  sql: Sql,
  done: RunningJob[],
  kept?: RunningJob,
): Promise<Delivered[]> {
  const jobs = kept ? [...done, kept] : done;
  // A handler that did not await its checkpoint has returned by now.
  const returned = jobs.filter((job) => job.phase === 'returned');
  for (const job of returned) job.phase = 'writing';
  try {
    await dropRepeatedRecords(sql, jobs);
    await runWriters(sql, jobs);
  } finally {
    for (const job of returned) job.phase = job === kept ? 'returned' : 'saved';
  }
  const omissions = jobs.flatMap((job) => job.omissions.splice(0));
  const senders = jobs.flatMap((job) => job.outgoing.map(() => job));
  const outgoing = await withOperatorsPriorities(
    sql,
    jobs.flatMap((job) => job.outgoing.splice(0)),
  );
  const delivered = await deliver(bus, sql, outgoing);
  const reported = omissions.concat(unroutedFiles(senders, outgoing, delivered));
  await recordOmissions(sql, await withoutRepeats(sql, reported));
  return delivered;
}
