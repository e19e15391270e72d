export * from './credentials.js';
export * from './endpoint.js';
export * from './headers.js';
export * from './hidden-queues.js';
export * from './paths.js';
export * from './problem.js';
export * from './queue-mask.js';
export * from './shared.js';
