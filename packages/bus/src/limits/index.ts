export * from './back-pressure.js';
export { QueueFullError, setAsideExcess } from './room.js';
export * from './wait.js';
