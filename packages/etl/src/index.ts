export * from './public.js';
export { CONTAINERS, contentTypeName, setUpRecords } from '#catalog';
export { BlockedError, onSharedDisk } from './faults.js';
export { checkDefinition } from './check-definition.js';
export { refuseDamaged } from './contents.js';
