import pg from 'pg';

/** The connection's settings cannot work as they are, so waiting would not help. */
export class ConnectionError extends Error {}

/** Sign-in (28), no such database (3D), no right to connect or bad `options` (42, 22, 55P02, 0A). */
const REFUSED = /^(28|3D|42|22|55P02|0A)/;
/** PgBouncer gives refusals and outages the same state, 08P01. It never translates its words. */
const POOLER_REFUSED =
  /no such (database|user)|authentication failed|does not exist|login rejected|unsupported (startup|options)|SSL required/;

/** Takes a pooler's refusal out of class 08, where it would pass for an outage. */
export function explainPooler(error: unknown): unknown {
  const refused =
    error instanceof pg.DatabaseError &&
    error.code === '08P01' &&
    POOLER_REFUSED.test(error.message);
  return refused ? new ConnectionError(error.message, { cause: error }) : error;
}

/** Whether an error of connecting lies with what we gave, and not with a server that is down or full. */
export function isRefusal(error: unknown): boolean {
  if (error instanceof pg.DatabaseError) return REFUSED.test(error.code ?? '');
  return error instanceof ConnectionError;
}
