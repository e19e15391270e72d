import { matchesGlob } from '#base';
import { NIL_GUID, type Codec, type MessageJson } from '#codec';
import type { MessageFilter, SeenMessage } from './watching.js';

/** A message with what can be told from itself. A server adds the names that it knows. */
export function seenMessage(
  codec: Codec,
  message: MessageJson,
  at: string,
  queue: string,
): SeenMessage {
  const { kind, signal, name, mediaId, row } = message;
  const media = mediaId ?? (row as Record<string, unknown> | undefined)?.MediaID;
  // Dump and Verbose keep fixed ids where others name a media.
  const named =
    typeof media === 'string' && media !== NIL_GUID && !/^(dump|verbose)/.test(String(signal));
  return {
    at,
    queue,
    category: codec.findKind(kind)?.category ?? 'data',
    message,
    mediaId: named ? media : null,
    mediaName: null,
    etl: signal === 'progress' && typeof name === 'string' && name !== '' ? name : null,
  };
}

function fitsAny(patterns: string[] | undefined, ...values: unknown[]): boolean {
  if (!patterns?.length) return true;
  return patterns.some((pattern) =>
    values.some((value) => typeof value === 'string' && matchesGlob(pattern, value)),
  );
}

export function passesQueue(filter: MessageFilter, queue: string): boolean {
  return fitsAny(filter.queue, queue);
}

export function passes(filter: MessageFilter, seen: SeenMessage): boolean {
  const { message } = seen;
  const detail = (message.signal ?? message.task) as string | undefined;
  return (
    passesQueue(filter, seen.queue) &&
    fitsAny(filter.kind, message.kind, detail && `${message.kind}.${detail}`) &&
    fitsAny(filter.category, seen.category) &&
    fitsAny(filter.media, seen.mediaId, seen.mediaName) &&
    fitsAny(filter.etl, seen.etl, message.etlId)
  );
}
