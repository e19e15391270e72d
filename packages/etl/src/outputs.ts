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

async function runWriters(sql: Sql, jobs: RunningJob[]): Promise<void> {
  const entriesByWriter = new Map<Writer<unknown>, { item: unknown; job: Outputs }[]>();
  for (const job of jobs) {
    for (const { writer, item } of job.gathered.splice(0)) {
      if (!entriesByWriter.get(writer)?.push({ item, job })) {
        entriesByWriter.set(writer, [{ item, job }]);
      }
    }
  }
  for (const [writer, entries] of entriesByWriter) await writer(sql, entries);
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

/** Saves all that these jobs have asked for so far. Returns what was sent. */
export async function saveOutputs(bus: Bus, sql: Sql, jobs: RunningJob[]): Promise<Delivered[]> {
  await runWriters(sql, jobs);
  await recordOmissions(
    sql,
    jobs.flatMap((job) => job.omissions.splice(0)),
  );
  const outgoing = await withOperatorsPriorities(
    sql,
    jobs.flatMap((job) => job.outgoing.splice(0)),
  );
  return deliver(bus, sql, outgoing);
}
