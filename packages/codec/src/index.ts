export { CodecError } from './codec-error.js';
export { createCodec, type Codec, type CodecOptions, type DecodeOptions } from './codec.js';
export type { FieldInfo, FieldSpec, FieldType } from './fields.js';
export { DEFAULT_FILE_TYPES, type FileTypes } from './file-types.js';
export { NIL_GUID } from './guid.js';
export type { MessageJson } from './json-mapping.js';
export type { Category, KindDefinition, KindInfo } from './kind.js';
export { MAINTENANCE_FILE_IDS, MAINTENANCE_TASKS } from './kinds/maintenance.js';
export { statusMessage } from './kinds/status-signals.js';
export type { Members } from './members.js';
export type * from './messages.js';
export { toSigned16, toSigned32, toUnsigned16, toUnsigned32 } from './numbers.js';
export { ORIGINS, type Origin } from './origins.js';
export {
  DEFAULT_PRIORITY,
  MAX_INLINE_BYTES,
  QUEUE_COLUMNS,
  type MessageRow,
  type QueueRow,
} from './row.js';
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
