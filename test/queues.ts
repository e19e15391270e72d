import { randomUUID } from 'node:crypto';
import { send, type Bus } from '#bus';
import type { FileMessage } from '#codec';
import { fileMessage } from './messages.js';
import { startTestEtl } from './server.js';

export const newQueue = (prefix = 'queue') => `${prefix}-${randomUUID().slice(0, 8)}`;

export const pathOf = (queue: string) => `/queues/${encodeURIComponent(queue)}`;

/** Sends files, or that many empty ones, by default to a new queue and for a new media. */
export async function sendFiles(
  bus: Bus,
  files: number | Partial<FileMessage>[],
  { queue = newQueue(), mediaId = randomUUID() as string } = {},
) {
  const list = typeof files === 'number' ? Array.from({ length: files }, () => ({})) : files;
  const outgoing = list.map((fields) => ({ queue, message: fileMessage({ mediaId, ...fields }) }));
  const copies = await bus.db.transaction((sql) => send(bus, sql, outgoing));
  const ids = copies.filter((copy) => copy.queue === queue).map(({ id }) => id);
  return { queue, mediaId, ids, media: `/media/${mediaId}`, at: pathOf(queue) };
}

export async function depthOf(bus: Bus, queue: string) {
  return (await bus.db.query(`SELECT FROM ${bus.table(queue)}`)).rowCount;
}

/** Starts an ETL on a queue, and returns the list of the messages that it has been handed. */
export async function serve(bus: Bus, queue: string, handle = (_job): unknown => undefined) {
  const seen: FileMessage[] = [];
  await startTestEtl(bus, {
    name: newQueue('etl'),
    queue,
    stage: 2,
    async handle(job) {
      seen.push(job.message);
      await handle(job);
    },
  });
  return seen;
}
