export type { ServerOptions } from './context/options.js';
export { startServer, type RunningServer } from './server.js';
export { openRecording, startReplay, type ReplayEvent } from './replay/index.js';
