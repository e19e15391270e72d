export {
  defineEtl,
  type EtlDefinition,
  type Finding,
  type Job,
  type Outputs,
  type Writer,
} from './definition.js';
export { runEtl, type RunningEtl, type RunOptions } from './run.js';
export type { Log } from './worker.js';
