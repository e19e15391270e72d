export { openBus, type Bus, type BusOptions } from './bus.js';
export { acknowledge, claim, ClaimLostError, type Claim, type Owner } from './claim.js';
export type { Database, Sql } from './database.js';
export { listQueues, QueueError } from './queues.js';
export { registerEtl, type EtlDeclaration } from './registry.js';
export { release } from './release.js';
export { send, type Delivered, type Outgoing } from './send.js';
