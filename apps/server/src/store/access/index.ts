export * from './directory.js';
export * from './keys.js';
export * from './rules.js';
export * from './secrets.js';
export * from './subjects.js';
export * from './users.js';
export * from './version.js';
