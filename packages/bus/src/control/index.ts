export * from './browse.js';
export { forgetOldDetours } from './detours.js';
export * from './move.js';
export * from './purge.js';
export * from './release-held.js';
export * from './reprioritize.js';
export { decode as decodeQueued, isCut, readRow, type MessageFilter } from './scan.js';
export type { Remainder, SweepRequest, Swept } from './sweep.js';
export * from './whole-queue.js';
