import type { Logger } from 'pino';
import { describeError } from '#bus';

/** For work that is tried again anyway, so that a failure is only worth a line when verbose. */
export function debugFailure(log: Logger, text: string): (error: unknown) => void {
  return (error) => log.debug({ reason: describeError(error) }, text);
}
