import pg from 'pg';
import { storable } from './storable.js';

/** The link gave no answer in time. On a half-open link that is the only symptom. */
export class NoAnswerError extends Error {
  constructor(timeoutMs: number) {
    super(`PostgreSQL did not answer within ${timeoutMs / 1000} s`);
  }
}

const linkErrors = new WeakSet<object>();

/** Rethrows an error of the link, which the driver gives no code to know it by. */
export function markUnreachable(error: unknown): never {
  if (error instanceof Object) linkErrors.add(error);
  throw error;
}

export function sqlState(error: unknown): string | undefined {
  return error instanceof pg.DatabaseError ? error.code : undefined;
}

export function isMissingTable(error: unknown): boolean {
  return sqlState(error) === '42P01';
}

/**
 * Whether the fault lies with the database or the link, not with what was asked: connection (08),
 * read-only standby (25006), deadlock (40), resources such as disk (53), lock timeout (55P03),
 * shutdown (57P) and I/O (58). Such work is worth trying again, and is no message's fault.
 */
export function isOutage(error: unknown): boolean {
  return (
    error instanceof NoAnswerError ||
    (error instanceof Object && linkErrors.has(error)) ||
    /^(08|25006|25P03|40|53|55P03|57P|58)/.test(sqlState(error) ?? '')
  );
}

/** One line for a person. Node reports a refused connection as an AggregateError with no message. */
export function describeError(error: unknown): string {
  if (error instanceof AggregateError && !error.message) return describeError(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}

const MAX_CAUSES = 4;

/** An error's stack, and then those of its causes. Undefined if what was thrown has none. */
export function stackOf(error: unknown): string | undefined {
  const stacks = [];
  for (let each = error; each instanceof Error && stacks.length <= MAX_CAUSES; each = each.cause) {
    // A stack starts with the message, which may be so long that a cut would leave no frame.
    const { message, stack } = each;
    stacks.push(String(stack ?? message).replace(message, () => storable(String(message), 500)));
  }
  return stacks.join('\nCaused by: ') || undefined;
}

/** False for the states with which the server ends a session, and for anything that it did not send. */
export function connectionSurvives(error: unknown): boolean {
  return !/^(08|25P03|57P)/.test(sqlState(error) ?? '08');
}
