export * from './context.js';
export * from './endpoint.js';
export * from './log.js';
export * from './options.js';
export * from './pace.js';
