import { toBase64 } from './base64.js';
import { CodecError } from './codec-error.js';
import { NIL_GUID } from './guid.js';
import { readInline } from './inline-contents.js';
import type { Delivery, FileMessage } from './messages.js';
import {
  fromColumn64,
  toColumn64,
  toSigned16,
  toSigned32,
  toUnsigned16,
  toUnsigned32,
} from './numbers.js';
import { DEFAULT_PRIORITY, type MessageRow } from './row.js';

/** The structure's members, unsigned. A file uses them as named; other kinds map onto them. */
export type Members = Omit<FileMessage, 'kind' | keyof Delivery>;

export const TYPE_WORDS = 16;

export function membersOf(row: MessageRow): Members {
  const members: Members = {
    fileId: row.FileID,
    parentId: row.ParentID,
    mediaId: row.MediaID,
    depotId: row.DepotID,
    offset: fromColumn64(row.Offset),
    length: fromColumn64(row.Length),
    signature: toUnsigned32(row.Signature),
    fileType: toUnsigned16(row.Type),
    types: wordsOf(row.Types),
    depotFilename: row.DepotFilename,
    md5: row.MD5.trim(),
  };
  const inline = row['File Contents'];
  // A sender may write '' for "not inline", so it means "no bytes" only for a file that has none.
  if (inline || (inline === '' && members.length === 0n)) {
    members.contents = readInline(inline, members);
  }
  return members;
}

/** "Types" as unsigned words, without the zeros at its end. */
export function wordsOf(column: MessageRow['Types']): number[] {
  if (!column) return [];
  if (column.some(Array.isArray)) throw new CodecError('"Types" must have one dimension');
  const words = column.slice(0, column.findLastIndex(Boolean) + 1);
  if (words.length > TYPE_WORDS) {
    throw new CodecError(`"Types" has ${words.length} entries, and a message holds ${TYPE_WORDS}`);
  }
  return words.map((word) => toUnsigned16(word ?? 0));
}

export function rowOf(members: Partial<Members>, delivery: Delivery): MessageRow {
  return {
    Priority: toSigned32(delivery.priority ?? DEFAULT_PRIORITY),
    RouteID: toSigned32(delivery.routeId ?? 0),
    FileID: members.fileId ?? NIL_GUID,
    ParentID: members.parentId ?? NIL_GUID,
    MediaID: members.mediaId ?? NIL_GUID,
    DepotID: members.depotId ?? NIL_GUID,
    Offset: toColumn64(members.offset ?? 0n),
    Length: toColumn64(members.length ?? 0n),
    MD5: members.md5 ?? '',
    Signature: toSigned32(members.signature ?? 0),
    Type: toSigned16(members.fileType ?? 0),
    Types: members.types?.length ? members.types.map(toSigned16) : null,
    DepotFilename: members.depotFilename ?? '',
    "Don't Route": delivery.dontRoute ?? false,
    'File Contents': members.contents ? toBase64(members.contents) : null,
  };
}

export function deliveryOf(row: MessageRow): Required<Delivery> {
  return {
    routeId: toUnsigned32(row.RouteID),
    priority: toUnsigned32(row.Priority),
    dontRoute: row["Don't Route"],
  };
}
