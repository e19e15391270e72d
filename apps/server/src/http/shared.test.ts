import { expect, test, vi } from 'vitest';
import { routes } from '#contract';
import { sharedEndpoint } from './shared.js';

test('those who ask during a read share the next one, and other questions are kept apart', async () => {
  const reads = [];
  const { handle } = sharedEndpoint(
    routes.listMedia,
    () => new Promise((resolve, reject) => reads.push({ resolve, reject })),
  );
  const ask = (limit) => handle({ query: { limit } });

  const first = ask(1);
  await vi.waitFor(() => expect(reads).toHaveLength(1));
  const later = Array.from({ length: 50 }, () => ask(1));
  const other = ask(2);
  await vi.waitFor(() => expect(reads).toHaveLength(2));
  reads[0].reject(new Error('outage'));
  reads[1].resolve('other');
  await expect(first).rejects.toThrow('outage');
  await vi.waitFor(() => expect(reads).toHaveLength(3), 30_000);
  reads[2].resolve('fresh');

  expect(new Set(await Promise.all(later))).toEqual(new Set(['fresh']));
  expect(await other).toBe('other');
  expect(reads).toHaveLength(3);
});
