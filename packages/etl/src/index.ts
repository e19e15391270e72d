export * from './public.js';
export { contentTypeName } from './content-types.js';
export { setUpRecords } from './record-tables.js';
export { CONTAINERS } from './containers.js';
export { BlockedError, onSharedDisk } from './faults.js';
export { checkDefinition } from './check-definition.js';
export { refuseDamaged } from './contents.js';
