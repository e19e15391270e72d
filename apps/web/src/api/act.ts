import routeTable from 'virtual:route-table';
import { pause } from '#base';
import { ApiError, call, topicOf, type Input, type Output, type RouteName } from './client.js';
import { queryClient } from './query-client.js';

const RETRY_AFTER_MS = [300, 1500];
const REMEMBER_MS = 5 * 60_000;

/** The key of each request whose outcome is unknown, so that asking again cannot do it twice. */
const unsettled = new Map<string, string>();

function keyFor(request: string): string {
  const known = unsettled.get(request);
  if (known) return known;
  // crypto.randomUUID is missing on plain http.
  const key = Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) =>
    byte.toString(16).padStart(2, '0'),
  ).join('');
  unsettled.set(request, key);
  setTimeout(() => unsettled.get(request) === key && unsettled.delete(request), REMEMBER_MS);
  return key;
}

/** Makes a change and refreshes what it touched. It is sent again only where that is safe. */
export async function act<Name extends RouteName>(
  name: Name,
  input: Input<Name>,
): Promise<Output<Name>> {
  const request = JSON.stringify([name, input]);
  const idempotencyKey = keyFor(request);
  for (let attempt = 0; ; attempt += 1) {
    try {
      const output = await call(name, input, { idempotencyKey });
      unsettled.delete(request);
      void queryClient.invalidateQueries({ queryKey: [topicOf(name)] });
      return output;
    } catch (error) {
      if (!(error instanceof ApiError && error.unanswered)) {
        unsettled.delete(request);
        throw error;
      }
      const wait = routeTable[name].idempotent ? RETRY_AFTER_MS[attempt] : undefined;
      if (wait === undefined)
        throw new ApiError(0, 'Les did not answer, so this may or may not have been done.');
      await pause(wait);
    }
  }
}
