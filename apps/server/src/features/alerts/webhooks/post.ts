import { createHmac } from 'node:crypto';
import { unescape } from 'node:querystring';
import type { Dispatcher } from 'undici';
import { backOffMs } from '#base';
import type { WebhookSetting } from '../../../context/index.js';
import { bodyFor } from './formats.js';
import { formatsOf } from './guess-format.js';
import { dispatcherFor, ProxySettingError } from './proxy.js';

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
  if (error instanceof ProxySettingError) return error.message;
  const { code, message = '' } = error as { code?: unknown; message?: string };
  // undici gives a proxy's status in words only.
  const status = /^Proxy [\w ]+\((\d{3})\)/.exec(message)?.[1];
  if (status) return `The proxy answered ${status}.`;
  return `It cannot be reached${typeof code === 'string' ? ` (${code})` : ''}.`;
}

function headersFor({ url, secret }: WebhookSetting, id: string, body: string) {
  const seconds = Math.floor(Date.now() / 1000);
  const { username, password } = new URL(url);
  const login = username && unescape(`${username}:${password}`);
  return {
    'content-type': 'application/json',
    'user-agent': 'Les',
    'webhook-id': id,
    'webhook-timestamp': String(seconds),
    ...(secret && { 'webhook-signature': signatureOf(secret, id, seconds, body) }),
    ...(login && { authorization: `Basic ${Buffer.from(login).toString('base64')}` }),
  };
}

/** Mattermost, which names its version in every answer, may report a post that it refuses as its own fault. */
function refusesFormat({ statusCode, headers }: Dispatcher.ResponseData): boolean {
  return statusCode === 400 || (statusCode === 500 && 'x-version-id' in headers);
}

function failureIn({ statusCode, headers }: Dispatcher.ResponseData): Failure | null {
  if (statusCode >= 200 && statusCode < 300) return null;
  return {
    error: `It answered ${statusCode}.`,
    final: REFUSALS.includes(statusCode),
    retryAfterMs: Number(headers['retry-after']) * 1000 || 0,
  };
}

/** One try. Resolves to null if the event arrived. A redirect is a failure, and is not followed. */
export async function post(
  webhook: WebhookSetting,
  { id, body: stored }: { id: string; body: string },
  publicUrl: string,
  stop?: AbortSignal,
): Promise<Failure | null> {
  const address = new URL(webhook.url);
  let dispatcher: Dispatcher | undefined;
  let timer: NodeJS.Timeout | undefined;
  let timedOut = false;
  // Unlike a request's signal, this also ends a wait for a connection or for a proxy's tunnel.
  const end = (): void => void dispatcher?.destroy().catch(() => {});
  stop?.addEventListener('abort', end);
  try {
    dispatcher = await dispatcherFor(address);
    if (stop?.aborted) end();
    timer = setTimeout(() => {
      timedOut = true;
      end();
    }, ANSWER_WITHIN_MS);

    let failure: Failure | null = null;
    for (const format of formatsOf(webhook)) {
      const body = bodyFor(format, stored, publicUrl);
      const response = await dispatcher.request({
        origin: address.origin,
        path: address.pathname + address.search,
        method: 'POST',
        headers: headersFor(webhook, id, body),
        body,
      });
      response.body.on('error', () => {}).destroy();
      failure = failureIn(response);
      if (!refusesFormat(response)) break;
    }
    return failure;
  } catch (error) {
    return {
      error: timedOut ? `No answer within ${ANSWER_WITHIN_MS / 1000} seconds.` : reasonOf(error),
    };
  } finally {
    clearTimeout(timer);
    stop?.removeEventListener('abort', end);
    end();
  }
}
