export { CodecError } from './values/codec-error.js';
export { createCodec, type Codec, type CodecOptions, type DecodeOptions } from './codec.js';
export type { FieldInfo, FieldSpec, FieldType } from './values/fields.js';
export { DEFAULT_FILE_TYPES, type FileTypes } from './values/file-types.js';
export { NIL_GUID } from './values/guid.js';
export type { MessageJson } from './mapping/json-mapping.js';
export type { Category, KindDefinition, KindInfo } from './values/kind.js';
export { MAINTENANCE_FILE_IDS, MAINTENANCE_TASKS } from './kinds/maintenance.js';
export { statusMessage } from './kinds/status-signals.js';
export type { Members } from './values/members.js';
export type * from './values/messages.js';
export { toSigned16, toSigned32, toUnsigned16, toUnsigned32 } from './values/numbers.js';
export { ORIGINS, type Origin } from './values/origins.js';
export {
  DEFAULT_PRIORITY,
  MAX_INLINE_BYTES,
  QUEUE_COLUMNS,
  type MessageRow,
  type QueueRow,
} from './values/row.js';
export { isWork, mediaOf } from './work.js';
export type { Note } from './files/json-lines.js';
export { readMessages, readMessagesAndNotes, type ReadOptions } from './files/read-messages.js';
export {
  MESSAGE_FILE_FORMATS,
  type MessageFileFormat,
  type MessageRecord,
  type ReadRecord,
} from './files/record.js';
export { writeMessages } from './files/write-messages.js';
export { FRAME_LAYOUT, STATUS_FRAME_LAYOUT, type LayoutField } from './structures/layout.js';
