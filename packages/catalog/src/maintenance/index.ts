/** What the maintenance ETL shares with the server, which lists its runs and previews its work. */
export { isNamedByMessage } from './depot-messages.js';
export { planConsolidation, type SurveyedDepot } from './depot-plan.js';
export { findMarkedFiles, MARK, readFolders, recordFolders } from './marked-files.js';
export {
  countMediaRows,
  findDeletedLeftovers,
  isErased,
  MEDIA_ROW_TABLES,
  mediaMessageCondition,
} from './media-rows.js';
export { countUnusedContents, UNUSED_CONTENTS } from './unused-contents.js';
export {
  argumentsOf,
  cancelStepsAfter,
  queueRun,
  queueStepAfter,
  type RunArguments,
} from './runs.js';
export { MAINTENANCE_MIGRATIONS, setUpMaintenance } from './schema.js';
export {
  type HeldContents,
  findHeldContents,
  md5OfTpifEntry,
  md5sOfMedia,
  tpifEntryName,
} from './tpif.js';
