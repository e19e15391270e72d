export { ClaimLostError } from './queue/claim.js';
export { connect, NoReplyError } from './client/connection.js';
export type * from './client/types.js';
export { QueueFullError } from './policy/room.js';
export { QueueError } from './db/queue-tables.js';
