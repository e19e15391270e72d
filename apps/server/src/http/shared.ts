import { setTimeout as sleep } from 'node:timers/promises';
import type { Parsed, ResponseOf, Route } from '#contract';
import { endpoint, type Endpoint } from './endpoint.js';

/** The pause after a read, in which those who ask for the same thing are gathered. */
const GATHER_MS = 20;

interface Turn {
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
  const turns = new Map<string, Turn>();
  return endpoint(route, ({ params, query }) => {
    const key = JSON.stringify([params, query]);
    const before = turns.get(key);
    if (before && !before.begun) return before.answer as Promise<ResponseOf<R>>;

    const answer = Promise.resolve(before?.over).then(() => {
      turn.begun = true;
      return read({ params, query });
    });
    const over = Promise.allSettled([answer])
      .then(() => sleep(GATHER_MS))
      .then(() => turns.get(key) === turn && turns.delete(key));
    const turn: Turn = { answer, over, begun: false };
    turns.set(key, turn);
    return answer;
  });
}
