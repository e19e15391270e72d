export { CONTENT_TYPES, type ContentType } from '#catalog';
export { DamagedError, type AddedFile, type ChildFile } from './child-file.js';
export { NotYetError } from './faults.js';
export {
  defineEtl,
  type EtlDefinition,
  type Finding,
  type Job,
  type Outputs,
  type Writer,
} from './definition.js';
export { toFileTime } from './records/file-time.js';
export {
  recordEvent,
  recordTag,
  recordWebsiteVisit,
  type NewEvent,
  type NewTag,
  type NewWebsiteVisit,
} from './records/record.js';
export { runEtl, type RunningEtl, type RunOptions } from './run.js';
export type { Log } from './worker.js';
