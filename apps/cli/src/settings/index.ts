export { addSettings, parsedAs, resolveFor, settingsOf, wholeNumberFrom } from './flags.js';
export * from './groups.js';
export type { Settings } from './table.js';
