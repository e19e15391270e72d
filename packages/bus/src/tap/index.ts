export { TAP_MIGRATIONS } from './schema.js';
export { takeTapped, type TappedRow } from './take.js';
export { installTap, listTaps, removeTap, type Tap } from './taps.js';
