import { createHmac } from 'node:crypto';
import { unescape } from 'node:querystring';
import { backOffMs } from '#base';
import type { WebhookSetting } from '../../../context/index.js';

export const ANSWER_WITHIN_MS = 10_000;
const LONGEST_WAIT_MS = 10 * 60_000;
/** These refuse the event itself, so that trying again would only hold up the ones behind it. */
const REFUSALS = [400, 413, 422];

export interface Failure {
  error: string;
  final?: boolean;
  retryAfterMs?: number;
}

/** How long to wait after this many failed tries. */
export function backOff(tries: number, { retryAfterMs = 0 }: Failure): number {
  return Math.max(backOffMs(tries, 500, LONGEST_WAIT_MS), Math.min(retryAfterMs, LONGEST_WAIT_MS));
}

/** As Standard Webhooks has it, so that its libraries can verify. */
export function signatureOf(secret: string, id: string, seconds: number, body: string): string {
  const key = secret.startsWith('whsec_') ? Buffer.from(secret.slice(6), 'base64') : secret;
  return `v1,${createHmac('sha256', key).update(`${id}.${seconds}.${body}`).digest('base64')}`;
}

/** Never the error's own message, which may repeat the address, and so its secret. */
function reasonOf(error: unknown): string {
  const { name, cause } = error as { name?: string; cause?: { code?: string } };
  if (name === 'TimeoutError') return `No answer within ${ANSWER_WITHIN_MS / 1000} seconds.`;
  return `It cannot be reached${cause?.code ? ` (${cause.code})` : ''}.`;
}

/** One try. Resolves to null if the event arrived. A redirect is a failure, and is not followed. */
export async function post(
  { url, secret }: WebhookSetting,
  { id, body }: { id: string; body: string },
  stop?: AbortSignal,
): Promise<Failure | null> {
  const seconds = Math.floor(Date.now() / 1000);
  const address = new URL(url);
  const login = address.username && unescape(`${address.username}:${address.password}`);
  address.username = address.password = '';

  const ended = new AbortController();
  const timer = setTimeout(() => ended.abort({ name: 'TimeoutError' }), ANSWER_WITHIN_MS);
  const abort = (): void => ended.abort();
  stop?.addEventListener('abort', abort);
  try {
    const response = await fetch(address, {
      method: 'POST',
      headers: {
        'content-type': 'application/json',
        'webhook-id': id,
        'webhook-timestamp': String(seconds),
        ...(secret && { 'webhook-signature': signatureOf(secret, id, seconds, body) }),
        ...(login && { authorization: `Basic ${Buffer.from(login).toString('base64')}` }),
      },
      body,
      redirect: 'manual',
      signal: ended.signal,
    });
    await response.body?.cancel().catch(() => {});
    if (response.ok) return null;
    return {
      error: `It answered ${response.status}.`,
      final: REFUSALS.includes(response.status),
      retryAfterMs: Number(response.headers.get('retry-after')) * 1000 || 0,
    };
  } catch (error) {
    return { error: reasonOf(error) };
  } finally {
    clearTimeout(timer);
    stop?.removeEventListener('abort', abort);
  }
}
