export type { ServerOptions } from './options.js';
export { startServer, type RunningServer } from './server.js';
