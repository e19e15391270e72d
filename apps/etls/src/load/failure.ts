import { getSystemErrorMap } from 'node:util';

/** What went wrong, without the path that the system's own message repeats. */
export function describeFailure(error: unknown): string {
  const { errno, message } = error as NodeJS.ErrnoException;
  const known = errno === undefined ? undefined : getSystemErrorMap().get(errno);
  return known ? `${known[1]} (${known[0]})` : message;
}
