import { pause } from '#base';
import type { Parsed, ResponseOf, Route } from '#contract';
import type { Endpoint } from '../context/index.js';
import { endpoint } from './endpoint.js';

/** The pause after a read, in which those who ask for the same thing are gathered. */
const GATHER_MS = 20;

interface SharedRead {
  answer: Promise<unknown>;
  begun: boolean;
  over: Promise<unknown>;
}

/**
 * An endpoint whose answer is the same whoever asks. Pages refresh in step, so those who ask together
 * share one read. It always begins after they asked, so nobody gets an answer from before a change.
 */
export function sharedEndpoint<R extends Route>(
  route: R,
  read: (call: {
    params: Parsed<R, 'params'>;
    query: Parsed<R, 'query'>;
  }) => Promise<ResponseOf<R>>,
): Endpoint {
  const reads = new Map<string, SharedRead>();
  return endpoint(route, ({ params, query }) => {
    const key = JSON.stringify([params, query]);
    const before = reads.get(key);
    if (before && !before.begun) return before.answer as Promise<ResponseOf<R>>;

    const answer = Promise.resolve(before?.over).then(() => {
      shared.begun = true;
      return read({ params, query });
    });
    const over = Promise.allSettled([answer])
      .then(() => pause(GATHER_MS))
      .then(() => reads.get(key) === shared && reads.delete(key));
    const shared: SharedRead = { answer, over, begun: false };
    reads.set(key, shared);
    return answer;
  });
}
