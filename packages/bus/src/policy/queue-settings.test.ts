import { expect, test } from 'vitest';
import { retryWaitMs, matchesQueue, settingsFor, type SettingsRule } from './queue-settings.js';

const rules: SettingsRule[] = [
  { pattern: 'carve', settings: { maxLength: null } },
  { pattern: 'car*', settings: { tries: 5, maxLength: 200 } },
  { pattern: '*', settings: { tries: 2, prefetch: 10, expireAfterMs: 1000 } },
];

test('each setting comes from the name itself, or else from the longest pattern that gives it', () => {
  expect(settingsFor(rules, 'carve', true)).toMatchObject({
    maxLength: null,
    tries: 5,
    prefetch: 10,
  });
  expect(settingsFor(rules, 'cards', true)).toMatchObject({ maxLength: 200, tries: 5 });
  expect(settingsFor(rules, 'exif', true)).toMatchObject({ maxLength: null, tries: 2 });
});

test('a queue that carries no work takes only water marks', () => {
  const all = [{ pattern: '*', settings: { maxLength: 5, expireAfterMs: 1000, highWater: 8 } }];
  expect(settingsFor(all, 'les', false)).toMatchObject({
    maxLength: null,
    expireAfterMs: null,
    highWater: 8,
  });
});

test.each([
  [{}, 100_000, 50_000],
  [{ maxLength: 200 }, 200, 100],
  [{ highWater: 1 }, 1, 1],
  [{ highWater: 10, lowWater: 3 }, 10, 3],
  [{ highWater: 10, lowWater: 30 }, 10, 5],
  [{ highWater: null, lowWater: 3 }, null, null],
])('the water marks of %j are %s and %s', (settings, highWater, lowWater) => {
  expect(settingsFor([{ pattern: 'q', settings }], 'q', true)).toMatchObject({
    highWater,
    lowWater,
  });
});

test.each([
  ['a*c', 'abcbc', true],
  ['a*c', 'abcb', false],
  ['a.c', 'abc', false],
  ['?', '📷', true],
  ['*📷?', 'a📷b', true],
  ['Bob\'s "*" Queue', 'Bob\'s "Big" Queue', true],
  ['*a'.repeat(30) + 'b', 'a'.repeat(63), false],
])('the pattern %s on %s gives %s', (pattern, queue, matches) => {
  expect(matchesQueue(pattern, queue)).toBe(matches);
});

test('the wait before a retry grows fourfold, up to five minutes', () => {
  const seconds = [1, 2, 3, 4, 5, 1000].map((failures) => retryWaitMs(2000, failures) / 1000);
  expect(seconds).toEqual([2, 8, 32, 128, 300, 300]);
});
