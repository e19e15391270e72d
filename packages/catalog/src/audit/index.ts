export { advanceRerun } from './advance-rerun.js';
export { auditMedia, lockAudit, presumedPlan } from './audit.js';
export { beginRerun, findRerunnable, RerunError } from './begin-rerun.js';
export { findFileOutcome } from './file-outcome.js';
export { gapsOf, unreadFiles } from './gaps.js';
export {
  countCoverage,
  findFilesByOutcome,
  type FileOutcome,
  IDENTIFY_QUEUE,
  LOAD_QUEUE,
  measureSource,
  takesFiles,
  worksOnWholeMedia,
} from './outcomes.js';
