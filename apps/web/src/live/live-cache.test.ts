import { QueryClient, QueryObserver } from '@tanstack/react-query';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { LiveCache } from './live-cache.js';

let client, cache, sequence;
const status = { databaseError: null, media: { loading: 1 }, deadLetters: 0 };
const apply = (delta = {}) =>
  cache.apply({ sequence: (sequence += 1), status, media: [], etls: [], stale: [], ...delta });
const process = (state) => ({ etlId: 'a', pid: 1, state });

/** A query that is on the page. Each fetch of it waits for `answer`. */
function watch(queryKey) {
  const fetches = [];
  const observer = new QueryObserver(client, {
    queryKey,
    staleTime: Infinity,
    queryFn: () => new Promise((resolve) => fetches.push(resolve)),
  });
  observer.subscribe(() => {});
  async function answer(data) {
    fetches.at(-1)(data);
    await vi.advanceTimersByTimeAsync(0);
  }
  return { fetches, answer, data: () => observer.getCurrentResult().data };
}

beforeEach(() => {
  vi.useFakeTimers();
  client = new QueryClient();
  cache = new LiveCache(client);
  sequence = 0;
  apply();
});
afterEach(() => {
  cache.stop();
  vi.useRealTimers();
});

test('a changed media is replaced where it stands, with no request', async () => {
  const list = watch(['media', 'listMedia', {}]);
  await list.answer([
    { id: 'a', sent: '1' },
    { id: 'b', sent: '1' },
  ]);
  apply({ media: [{ id: 'b', sent: '2' }, { id: 'elsewhere' }] });
  expect(list.data()).toEqual([
    { id: 'a', sent: '1' },
    { id: 'b', sent: '2' },
  ]);
  expect(list.fetches).toHaveLength(1);
});

test('an answer that is older than a delta does not undo it', async () => {
  const list = watch(['etls', 'listEtls', {}]);
  apply({ etls: [process('idle')] });
  await list.answer([process('busy')]);
  expect(list.data()).toEqual([process('idle')]);
});

test('a gap in the sequence fetches everything afresh', async () => {
  const list = watch(['etls', 'listEtls', {}]);
  await list.answer([]);
  sequence += 1;
  apply();
  expect(list.fetches).toHaveLength(2);
});

test('a list that goes stale many times during a fetch is fetched once more, afterwards', async () => {
  const list = watch(['dead-letter-causes', 'listDeadLetterCauses', {}]);
  for (let times = 0; times < 20; times += 1) apply({ stale: ['dead-letters'] });
  await vi.advanceTimersByTimeAsync(5000);
  expect(list.fetches).toHaveLength(1);
  await list.answer([]);
  await vi.advanceTimersByTimeAsync(1000);
  await list.answer([]);
  await vi.advanceTimersByTimeAsync(5000);
  expect(list.fetches).toHaveLength(2);
});

test('nothing is asked of a database that is down, and everything once it is back', async () => {
  const list = watch(['dumps', 'listDumps', {}]);
  await list.answer([]);
  apply({ status: { ...status, databaseError: 'refused' }, stale: ['dumps'] });
  await vi.advanceTimersByTimeAsync(5000);
  expect(list.fetches).toHaveLength(1);
  apply();
  await vi.advanceTimersByTimeAsync(1000);
  expect(list.fetches).toHaveLength(2);
});
