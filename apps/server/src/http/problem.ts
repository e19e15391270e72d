import { STATUS_CODES } from 'node:http';
import type { ErrorRequestHandler } from 'express';
import type { Logger } from 'pino';
import { formatBytes } from '#base';
import { describeError, isOutage, QueueError, QueueFullError, sqlState } from '#bus';
import { CodecError } from '#codec';
import type { Problem } from '#contract';
import { CursorError } from '../store/index.js';

/** An answer other than success. Its message is shown to the caller. */
export class HttpError extends Error {
  constructor(
    readonly status: number,
    detail: string,
    readonly headers: Record<string, string> = {},
  ) {
    super(detail);
  }
}

export function found<T>(value: T | undefined | null, what: string): T {
  if (value === undefined || value === null) throw new HttpError(404, `There is no ${what}.`);
  return value;
}

export const BODY_LIMIT_BYTES = 256 * 1024;

export function asHttpError(error: unknown): HttpError {
  if (error instanceof HttpError) return error;
  if (error instanceof QueueFullError) return new HttpError(409, `${error.message}.`);
  if (error instanceof CodecError || error instanceof QueueError || error instanceof CursorError)
    return new HttpError(400, error.message);
  if (isOutage(error)) {
    return new HttpError(503, `The database cannot be used: ${describeError(error)}`, {
      'Retry-After': '2',
    });
  }
  // Class 22 is a value that PostgreSQL refuses, such as one in a cursor that was tampered with.
  if (sqlState(error)?.startsWith('22')) return new HttpError(400, describeError(error));
  const { status, type } = (error ?? {}) as { status?: number; type?: string };
  if (type === 'entity.too.large') {
    return new HttpError(
      413,
      `A request's body may hold at most ${formatBytes(BODY_LIMIT_BYTES)}.`,
    );
  }
  if (type === 'entity.parse.failed') return new HttpError(400, 'The body is not valid JSON.');
  if (status !== undefined && status >= 400 && status < 500)
    return new HttpError(status, describeError(error));
  return new HttpError(500, "Something failed inside Les; the server's log has the cause.");
}

/** Answers every error with an RFC 9457 problem document. */
export function answerWithProblem(log: Logger): ErrorRequestHandler {
  return (error: unknown, request, response, _next) => {
    const { status, message, headers } = asHttpError(error);
    if (status === 500 && !response.destroyed) {
      log.error({ err: error, method: request.method, path: request.path }, 'A request failed');
    }
    // Cutting the connection is the only way left to tell the caller that a download is not whole.
    if (response.headersSent) return void response.destroy();
    const problem: Problem = {
      type: 'about:blank',
      title: STATUS_CODES[status] ?? 'Error',
      status,
      detail: message,
    };
    response.removeHeader('Content-Disposition');
    response
      .status(status)
      .set(headers)
      .type('application/problem+json')
      .send(JSON.stringify(problem));
  };
}
