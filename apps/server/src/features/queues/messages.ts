import { browse, decodeQueued, isCut, readRow, storable, type Browsed, type Bus } from '#bus';
import { mediaOf, NIL_GUID, type Message } from '#codec';
import type { Page, Parsed, QueuedMessage, QueuedMessageDetail, routes } from '#contract';
import { found } from '../../http/index.js';
import { cursorOf, readCursor } from '../../store/index.js';
import { readSurroundings, type Surroundings } from './store.js';

const TEXT_SHOWN = 500;

/** A file that lies in no depot has its own path where a depot's would be. */
function pathIn(message: Message): string | null {
  if ('path' in message) return message.path;
  return (message.kind === 'file' && message.depotId === NIL_GUID && message.depotFilename) || null;
}

function listed(bus: Bus, { row, message, fault }: Browsed, around: Surroundings): QueuedMessage {
  let cut = isCut(row);
  function shorten(_key: string, value: unknown): unknown {
    if (typeof value !== 'string' || value.length <= TEXT_SHOWN) return value;
    cut = true;
    return storable(value, TEXT_SHOWN);
  }
  const shown = JSON.stringify(
    {
      subject: around.subject ?? pathIn(message),
      message: fault === null ? { ...bus.codec.toJson(message), contents: undefined } : null,
      fault,
    },
    shorten,
  );
  return {
    id: row.QueueItemID,
    state: row.QueueItemAvailable ? 'waiting' : 'held',
    priority: row.Priority,
    kind: message.kind,
    mediaId: mediaOf(message),
    ...around,
    ...(JSON.parse(shown) as Pick<QueuedMessage, 'subject' | 'message' | 'fault'>),
    cut,
    inlineBytes: row.inlineBytes,
  };
}

export async function listMessages(
  bus: Bus,
  queue: string,
  { cursor, state, ...query }: Parsed<typeof routes.listMessages, 'query'>,
): Promise<Page<QueuedMessage>> {
  const [priority, id] = readCursor(cursor, 2);
  const after = id ? { priority: Number(priority), id } : undefined;
  const { found, next } = await browse(bus, queue, {
    ...query,
    waiting: state === 'waiting',
    after,
  });
  const around = await readSurroundings(
    bus.db,
    queue,
    found.map(({ row }) => row),
  );
  return {
    items: found.map((each, index) => listed(bus, each, around[index]!)),
    next: next && cursorOf([String(next.priority), next.id]),
  };
}

export async function readMessage(
  bus: Bus,
  queue: string,
  id: string,
): Promise<QueuedMessageDetail> {
  const row = found(await readRow(bus, queue, id), `message ${id} in the queue “${queue}”`);
  const { message, fault } = decodeQueued(bus, queue, row);
  return { id, row: { ...row }, message: fault === null ? bus.codec.toJson(message) : null, fault };
}
