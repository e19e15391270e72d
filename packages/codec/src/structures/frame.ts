import type { Registry } from '../mapping/registry.js';
import { messageToRow, rowToMessage } from '../mapping/row-mapping.js';
import { CodecError } from '../values/codec-error.js';
import { TYPE_WORDS, wordsOf } from '../values/members.js';
import type { AnyMessage, Message } from '../values/messages.js';
import type { MessageRow } from '../values/row.js';
import { cutToBytes } from '../values/text.js';
import { FRAME, FRAME_BYTES } from './layout.js';
import { Struct, type GuidOrder } from './struct.js';

function rowIn(frame: Struct): MessageRow {
  const { view } = frame;
  const words: number[] = [];
  for (let i = 0; i < TYPE_WORDS; i++) words.push(view.getInt16(FRAME.types.offset + 2 * i, true));
  const used = words.findLastIndex(Boolean) + 1;
  return {
    Priority: view.getInt32(FRAME.priority.offset, true),
    RouteID: view.getInt32(FRAME.route_id.offset, true),
    FileID: frame.guid(FRAME.file_id),
    ParentID: frame.guid(FRAME.parent_id),
    MediaID: frame.guid(FRAME.media_id),
    DepotID: frame.guid(FRAME.depot_id),
    Offset: view.getBigInt64(FRAME.offset.offset, true).toString(),
    Length: view.getBigInt64(FRAME.length.offset, true).toString(),
    MD5: frame.string(FRAME.md5),
    Signature: view.getInt32(FRAME.signature.offset, true),
    Type: view.getInt16(FRAME.file_type.offset, true),
    Types: used ? words.slice(0, used) : null,
    DepotFilename: frame.string(FRAME.depot_filename),
    "Don't Route": view.getUint32(FRAME.dont_route.offset, true) !== 0,
    'File Contents': null,
  };
}

function putRow(frame: Struct, row: MessageRow): void {
  const { view } = frame;
  if (row['File Contents'] && !row.DepotFilename) {
    throw new CodecError('Its contents are inline and in no depot, and a frame cannot carry them');
  }
  frame.setGuid(FRAME.file_id, row.FileID);
  frame.setGuid(FRAME.parent_id, row.ParentID);
  frame.setGuid(FRAME.media_id, row.MediaID);
  frame.setGuid(FRAME.depot_id, row.DepotID);
  view.setBigInt64(FRAME.offset.offset, BigInt(row.Offset), true);
  view.setBigInt64(FRAME.length.offset, BigInt(row.Length), true);
  view.setInt32(FRAME.route_id.offset, row.RouteID, true);
  view.setInt32(FRAME.priority.offset, row.Priority, true);
  view.setInt32(FRAME.signature.offset, row.Signature, true);
  view.setInt32(FRAME.dont_route.offset, Number(row["Don't Route"]), true);
  view.setInt16(FRAME.file_type.offset, row.Type, true);
  wordsOf(row.Types).forEach((word, i) => view.setUint16(FRAME.types.offset + 2 * i, word, true));
  frame.setString(FRAME.depot_filename, row.DepotFilename);
  frame.setString(FRAME.md5, row.MD5.replace(/ +$/, ''));
}

export function frameToMessage(
  registry: Registry,
  guidOrder: GuidOrder,
  bytes: Uint8Array,
  statusQueue: boolean,
): AnyMessage {
  const frame = new Struct(bytes, FRAME_BYTES, guidOrder);
  if (frame.view.getUint32(FRAME.queue_is_empty.offset) === 0) {
    return rowToMessage(registry, rowIn(frame), statusQueue);
  }
  // Otherwise nearly any foreign bytes would pass for an empty marker.
  if (bytes.subarray(0, FRAME.file_contents.offset).some(Boolean)) {
    throw new CodecError('queue_is_empty is set but other members are too, so this is no message');
  }
  return { kind: 'empty', routeId: 0, priority: 0, dontRoute: false };
}

/** A URL is the one value that may be cut to fit, and its flag then says so. */
function withFittedUrl(message: Message): Message {
  if (message.kind !== 'website-visit' || typeof message.url !== 'string') return message;
  const url = cutToBytes(message.url, FRAME.depot_filename.size - 1);
  return url === message.url ? message : { ...message, url, urlIsCut: true };
}

export function messageToFrame(
  registry: Registry,
  guidOrder: GuidOrder,
  message: AnyMessage,
): Uint8Array {
  const frame = new Struct(new Uint8Array(FRAME_BYTES), FRAME_BYTES, guidOrder);
  if (message.kind === 'empty') frame.view.setUint32(FRAME.queue_is_empty.offset, 1, true);
  else putRow(frame, messageToRow(registry, withFittedUrl(message as Message)));
  return frame.bytes;
}
