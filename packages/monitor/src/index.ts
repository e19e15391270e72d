export { mayFold, wayOf } from './counting.js';
export { auditsWanted } from './audit.js';
export { proofsWanted } from './completion.js';
export type * from './input.js';
export { isUnfinished, newRecord, percentOf, queuedInAll, restoreMedia } from './media.js';
export { evict, unknownIdsIn } from './memory.js';
export { BEFORE_ALL, compareOrder, joinedRuns, type Order } from './order.js';
export type { Effect, Outcome } from './outcome.js';
export { mediaInHand, processKey, timeoutOf } from './processes.js';
export { createState } from './state.js';
export type {
  Diagnosis,
  Media,
  MediaRecord,
  Process,
  Readings,
  State,
  Tally,
  Way,
} from './state.js';
export { step } from './step.js';
