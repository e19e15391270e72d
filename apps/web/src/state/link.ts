import { createStore } from './store.js';

/** When the figures on the page were last known to be right. Null while they are live. */
export const linkLostAt = createStore<number | null>(null);
