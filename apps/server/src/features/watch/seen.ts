import { describeError, type Bus } from '#bus';
import type { Codec, MessageJson, MessageRow } from '#codec';
import { seenMessage, type SeenMessage } from '#contract';
import { compareOrder } from '#monitor';
import { readNames, type FeedEntry, type FeedRow } from './store/feed.js';

/** A row that cannot be read is an `unknown` message, which holds the row whole. */
export function decodeFeedRow(
  codec: Codec,
  { row, problem }: FeedRow,
): { message: MessageJson; problem?: string } {
  try {
    return { message: codec.toJson(codec.decodeRow(row)), problem };
  } catch (error) {
    const { QueueItemID: _id, QueueItemAvailable: _available, ...columns } = row;
    const message = { kind: 'unknown', row: columns satisfies MessageRow };
    return { message, problem: problem ?? describeError(error) };
  }
}

/** An entry's messages as watchers get them, with the names that Les knows for their ids. */
export async function messagesIn(bus: Bus, { heard, rows }: FeedEntry): Promise<SeenMessage[]> {
  const { codec, statusQueue } = bus;
  const heardAt = new Date(heard?.at ?? 0).toISOString();
  const inOrder = heard?.messages.toSorted((a, b) => compareOrder(a.order, b.order)) ?? [];
  const seen = [
    ...inOrder.map(({ message }) => seenMessage(codec, message, heardAt, statusQueue)),
    ...rows.map((fed) => {
      const { message, problem } = decodeFeedRow(codec, fed);
      const at = new Date(fed.at).toISOString();
      return { ...seenMessage(codec, message, at, fed.queue), row: fed.row, problem };
    }),
  ];
  if (seen.length === 0) return seen;

  const distinct = (ids: unknown[]) => [...new Set(ids.filter((id) => typeof id === 'string'))];
  const names = await readNames(
    bus.db,
    distinct(seen.map(({ mediaId }) => mediaId)),
    distinct(seen.map(({ message }) => message.etlId)),
    // The messages have left the feed's reader, and are worth more than their names.
  ).catch(() => new Map<string, string>());
  for (const each of seen) {
    each.mediaName = names.get(each.mediaId ?? '') ?? null;
    each.etl ??= names.get(`${String(each.message.etlId)}/${String(each.message.pid)}`) ?? null;
  }
  return seen;
}
