export { ClaimLostError } from './claim.js';
export { connect, NoReplyError } from './library/connection.js';
export type * from './library/types.js';
export { QueueFullError } from './limits/room.js';
export { QueueError } from './queues.js';
