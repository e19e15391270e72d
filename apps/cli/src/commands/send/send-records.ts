import {
  describeError,
  ensureQueues,
  isOutage,
  listQueues,
  send,
  whenThereIsRoom,
  type Bus,
  type Outgoing,
  type Sql,
} from '#bus';
import { CodecError, type ReadRecord } from '#codec';
import { printAside } from '../../process/terminal.js';

export interface SendResult {
  messages: number;
  /** Empty markers, which stand for no message. */
  skipped: number;
  queues: { name: string; messages: number; created: boolean }[];
}

type Records = AsyncIterable<ReadRecord>;

const MEDIA_AUDITED = 100;
const BATCH_MESSAGES = 1000;
const BATCH_CHARACTERS = 8_000_000;

function noRoute({ place, message }: ReadRecord): CodecError {
  return new CodecError(
    `${place}: no route takes this ${message.kind} message, so nothing was sent. Name a queue with --queue`,
  );
}

/** What the file names. Reading it to the end first keeps a bad file off the database. */
export async function checkRecords(
  bus: Bus,
  records: Records,
  queue?: string,
): Promise<Record<'queues' | 'mediaIds' | 'tasks', string[]>> {
  const [named, mediaIds, tasks] = [new Set<string>(), new Set<string>(), new Set<string>()];
  for await (const record of records) {
    if (record.message.kind === 'empty') continue;
    try {
      bus.codec.encodeRow(record.message);
    } catch (error) {
      throw new CodecError(`${record.place}: ${describeError(error)}`, { cause: error });
    }
    const name = queue ?? record.queue;
    const { kind, dontRoute } = record.message;
    const { message } = record;
    if (message.kind === 'maintenance') tasks.add(message.task);
    if ('mediaId' in message && message.mediaId && mediaIds.size < MEDIA_AUDITED)
      mediaIds.add(message.mediaId);
    if (name !== undefined) named.add(name);
    else if (dontRoute && kind !== 'status' && kind !== 'maintenance') throw noRoute(record);
  }
  return { queues: [...named], mediaIds: [...mediaIds], tasks: [...tasks] };
}

async function* batchesOf(bus: Bus, records: Records): AsyncGenerator<ReadRecord[]> {
  let batch: ReadRecord[] = [];
  let characters = 0;
  for await (const record of records) {
    const row = bus.codec.encodeRow(record.message);
    characters += row.DepotFilename.length + (row['File Contents']?.length ?? 0);
    if (batch.push(record) < BATCH_MESSAGES && characters < BATCH_CHARACTERS) continue;
    yield batch;
    batch = [];
    characters = 0;
  }
  yield batch;
}

async function sendAll(bus: Bus, sql: Sql, records: Records, queue?: string) {
  const sent = { messages: 0, skipped: 0, byQueue: new Map<string, number>() };
  for await (const read of batchesOf(bus, records)) {
    const batch = read.filter(({ message }) => message.kind !== 'empty');
    const outgoing = batch.map((record): Outgoing => ({
      message: { routeId: bus.routeId, ...record.message },
      queue: queue ?? record.queue,
    }));
    const delivered = await send(bus, sql, outgoing);
    const arrived = new Set(delivered.map(({ message }) => message));
    const stranded = batch[outgoing.findIndex(({ message }) => !arrived.has(message))];
    if (stranded) throw noRoute(stranded);
    for (const copy of delivered)
      sent.byQueue.set(copy.queue, (sent.byQueue.get(copy.queue) ?? 0) + 1);
    sent.messages += batch.length;
    sent.skipped += read.length - batch.length;
  }
  return sent;
}

/** Sends every message in one transaction, which also counts the work among them as Sent. */
export async function sendRecords(
  bus: Bus,
  read: () => Records,
  named: string[],
  queue?: string,
): Promise<SendResult> {
  await bus.prepare();
  const before = await listQueues(bus, bus.db);
  // Making a queue locks the schema, which a long file must not hold against everyone else.
  await bus.db.transaction((sql) => ensureQueues(bus, sql, named));

  let committing = false;
  try {
    const attempt = () =>
      bus.db.transaction(async (sql) => {
        const sent = await sendAll(bus, sql, read(), queue);
        committing = true;
        return sent;
      });
    const { byQueue, ...counts } = await whenThereIsRoom(attempt, {
      onWait: ({ message }) => printAside(`les: ${message}. Waiting.`),
    });
    const queues = [...byQueue].map(([name, messages]) => ({
      name,
      messages,
      created: !before.includes(name),
    }));
    return { ...counts, queues };
  } catch (error) {
    if (error instanceof CodecError) throw error;
    const outcome =
      committing && isOutage(error)
        ? 'Either all of the messages were sent or none was: look before you send them again'
        : 'Nothing was sent';
    throw new Error(`${describeError(error)}. ${outcome}.`, { cause: error });
  }
}
