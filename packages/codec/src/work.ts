import { MAINTENANCE_ID_PREFIX } from './kinds/maintenance.js';
import { NIL_GUID } from './values/guid.js';
import type { AnyMessage, Message } from './values/messages.js';

/** Whether a message counts as Sent and Received, and keeps its load open. */
export function isWork(anyMessage: AnyMessage): boolean {
  const message = anyMessage as Message;
  if (message.kind === 'unknown') return !message.row.FileID.startsWith(MAINTENANCE_ID_PREFIX);
  return !['status', 'maintenance', 'media-complete', 'empty'].includes(message.kind);
}

/** The media that a message is about. The fixed ids of Dump and Verbose are no media. */
export function mediaOf(anyMessage: AnyMessage): string | null {
  const message = anyMessage as Message;
  if (message.kind === 'status' && /^(dump|verbose)/.test(message.signal)) return null;
  const id: unknown =
    message.kind === 'unknown' ? message.row.MediaID : Reflect.get(message, 'mediaId');
  return typeof id === 'string' && id !== NIL_GUID ? id : null;
}
