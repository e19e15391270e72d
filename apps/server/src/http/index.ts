export * from './credentials.js';
export * from './endpoint.js';
export * from './headers.js';
export * from './paths.js';
export * from './problem.js';
export * from './shared.js';
