import { BEFORE_OBSERVER_KEY } from './keys.js';

/** What the store held before an observer began to write to it. */
export const OBSERVE_MIGRATIONS = [
  'CREATE TABLE les.before_observer (source text NOT NULL, body json NOT NULL)',
  BEFORE_OBSERVER_KEY,
];
