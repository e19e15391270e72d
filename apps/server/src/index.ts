export type { EtlName, ProcessPool, StartCommand } from './context/etl-runner.js';
export type { ServerOptions } from './context/index.js';
export { examineAssumptions } from './features/assumptions/report.js';
export { startServer, type RunningServer } from './server.js';
export { openRecording, startReplay, type ReplayEvent } from './replay/index.js';
