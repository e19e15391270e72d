export * from './coverage.js';
export * from './alerts.js';
export * from './media.js';
export * from './paging.js';
export * from './processes.js';
export * from './queues.js';
export * from './records.js';
export * from './plan-changes.js';
