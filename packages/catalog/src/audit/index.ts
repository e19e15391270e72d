export { auditMedia, lockAudit, presumedPlan } from './audit.js';
export { findFileOutcome } from './file-outcome.js';
export { gapsOf, unreadFiles } from './gaps.js';
export {
  countCoverage,
  findFilesByOutcome,
  type FileOutcome,
  LOAD_QUEUE,
  measureSource,
  takesFiles,
  worksOnWholeMedia,
} from './outcomes.js';
