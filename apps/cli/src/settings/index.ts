export { addSettings, settingsOf } from './flags.js';
export * from './groups.js';
export type { Settings } from './table.js';
