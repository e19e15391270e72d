export * from './paging.js';
export * from './printable.js';
export * from './quantities.js';
export * from './unquoted.js';
export * from './waiting.js';
export * from './wildcard.js';
export * from './hours.js';
