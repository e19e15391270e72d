export { copyQueueOf, type Bridge } from './bridge.js';
export * from './forward.js';
export * from './store.js';
