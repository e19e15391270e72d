import pg from 'pg';

/** The connection's settings cannot work as they are, so waiting would not help. */
export class ConnectionError extends Error {}

/** Sign-in (28), no such database (3D), no right to connect or bad `options` (42, 22, 55P02, 0A). */
const REFUSED = /^(28|3D|42|22|55P02|0A)/;
/** PgBouncer gives refusals and outages the same state, 08P01. It never translates its words. */
const POOLER_REFUSED =
  /no such (database|user)|authentication failed|does not exist|login rejected|unsupported (startup|options)|SSL required/;

/** Whether an error of connecting lies with what we gave, and not with a server that is down or full. */
export function isRefusal(error: unknown): boolean {
  if (!(error instanceof pg.DatabaseError)) return error instanceof ConnectionError;
  return error.code === '08P01'
    ? POOLER_REFUSED.test(error.message)
    : REFUSED.test(error.code ?? '');
}
