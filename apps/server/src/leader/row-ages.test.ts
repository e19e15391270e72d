import { expect, test } from 'vitest';
import { RowAges } from './row-ages.js';

/** One transaction and one mark each second, from transaction 1000 on. */
function watched(seconds: number): RowAges {
  const ages = new RowAges();
  for (let second = 0; second <= seconds; second++)
    ages.mark({ at: second * 1000, nextXid: 1000 + second });
  return ages;
}

test('an age is never too long, and is short by at most a measurement or 2%', () => {
  const ages = watched(10_000);
  for (const age of [1, 2, 59, 600, 3600, 9999, 10_000]) {
    const given = ages.secondsSince(11_000 - age)!;
    expect(given).toBeLessThanOrEqual(age);
    expect(given).toBeGreaterThanOrEqual(age - Math.max(1, age * 0.02));
  }
});

test('a row from before the first mark has no age', () => {
  expect(watched(10).secondsSince(999)).toBeNull();
});

test('a row from an outage has no age, and older ones keep theirs', () => {
  const ages = watched(10);
  ages.mark({ at: 3_600_000, nextXid: 2000 });
  expect(ages.secondsSince(1500)).toBeNull();
  expect(ages.secondsSince(1000)).toBeGreaterThan(3600 * 0.98);
});

test('marks of another database are forgotten', () => {
  const ages = watched(10);
  ages.mark({ at: 11_000, nextXid: 700 });
  expect([ages.secondsSince(699), ages.secondsSince(1001)]).toEqual([null, 0]);
});
