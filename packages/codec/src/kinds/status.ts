import { CodecError, mustBe, shown } from '../values/codec-error.js';
import { NIL_GUID } from '../values/guid.js';
import type { KindMapping } from '../values/kind.js';
import type { StatusMessage } from '../values/messages.js';
import { fromColumn64, MAX_U32, MAX_U64, toUnsigned32 } from '../values/numbers.js';
import type { MessageRow } from '../values/row.js';
import { cutToBytes, isMd5 } from '../values/text.js';
import { fileTimeOf } from '../values/time-text.js';
import { FIXED_FIELDS, signalOf } from './status-signals.js';

const NAME_BYTES = 32;
const DIGITS = /^\d{1,40}$/;

/** Assumption: FACE shows in a uuid's text either as written or in the Windows byte order. */
function hasFacePrefix(fileId: string): boolean {
  return fileId.startsWith('face') || fileId.startsWith('cefa', 4);
}

/** One random id in 65,536 starts with FACE, so the prefix alone proves nothing. */
export function isStatusRow(row: MessageRow, statusQueue: boolean): boolean {
  if (!hasFacePrefix(row.FileID) || isMd5(row.MD5)) return false;
  if (row.DepotID === NIL_GUID) return statusQueue || row.MD5.trim() !== '';
  return statusQueue && row.MD5.trim() !== '';
}

/** Assumption: Received is decimal text or a written time, and empty means zero. */
function receivedOf(column: string): bigint {
  const text = column.trim();
  if (text === '') return 0n;
  const received = DIGITS.test(text) ? BigInt(text) : fileTimeOf(text);
  if (received !== undefined && received <= MAX_U64) return received;
  throw mustBe(
    'Received (in "DepotFilename")',
    `a whole number from 0 to ${MAX_U64}, or a time`,
    column,
  );
}

/** The hottest path of Les: it goes straight from the row to one object of one shape. */
export function decodeStatusRow(row: MessageRow): StatusMessage {
  const name = row.MD5.trim();
  const stage = Number(row.Offset);
  if (!(stage >= 0 && stage <= MAX_U32)) {
    throw mustBe('Stage (in "Offset")', `a whole number from 0 to ${MAX_U32}`, row.Offset);
  }
  return {
    kind: 'status',
    signal: signalOf(row.ParentID, row.MediaID, name),
    fileId: row.FileID,
    etlId: row.ParentID,
    mediaId: row.MediaID,
    sent: fromColumn64(row.Length),
    received: receivedOf(row.DepotFilename),
    stage,
    pid: toUnsigned32(row.Signature),
    name,
    routeId: toUnsigned32(row.RouteID),
    priority: toUnsigned32(row.Priority),
    dontRoute: row["Don't Route"],
  };
}

/** The name as it travels in so many bytes, if that still makes the same signal. */
export function fittedName(message: StatusMessage, bytes: number): string {
  const name = cutToBytes(message.name.trim(), bytes).trimEnd();
  const signal = signalOf(message.etlId, message.mediaId, name);
  if (signal === message.signal) return name;
  throw new CodecError(
    `A status message named ${shown(name)} from ${message.etlId} would be read as ${signal}, not ${message.signal}`,
  );
}

export const status: Omit<KindMapping<StatusMessage>, 'read'> = {
  name: 'status',
  number: 4,
  category: 'status',
  fields: {
    signal: { oneOf: Object.keys(FIXED_FIELDS) },
    fileId: 'guid',
    etlId: 'guid',
    mediaId: 'guid',
    sent: 'u64',
    received: 'u64',
    stage: 'u32',
    pid: 'u32',
    name: 'text',
  },
  write(message) {
    const name = fittedName(message, NAME_BYTES);
    if (isMd5(name)) throw mustBe("A status message's name", 'unlike an MD5', name);
    if (!hasFacePrefix(message.fileId)) {
      throw mustBe("A status message's fileId", 'a GUID that starts with FACE', message.fileId);
    }
    return {
      fileId: message.fileId,
      parentId: message.etlId,
      mediaId: message.mediaId,
      length: message.sent,
      depotFilename: message.received.toString(),
      offset: BigInt(message.stage),
      signature: message.pid,
      md5: name,
    };
  },
};
