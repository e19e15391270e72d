import { expect, test } from 'vitest';
import { isWithin, parseHours, timeOfDay } from './hours.js';

test.each([
  ['22:00-06:00', ['22:00', '00:00', '05:59'], ['06:00', '21:59']],
  ['9:00 - 17:30', ['09:00', '17:29'], ['08:59', '17:30']],
  ['18:00-24:00', ['23:59'], ['00:00']],
])('%s includes its start and not its end', (text, inside, outside) => {
  const within = (time: string) => isWithin(parseHours(text), time);
  expect([...inside, ...outside].filter(within)).toEqual(inside);
});

test('the time of day follows summer time', () => {
  expect(timeOfDay(new Date('2024-01-15T23:05Z'), 'Europe/Berlin')).toBe('00:05');
  expect(timeOfDay(new Date('2024-07-15T23:05Z'), 'Europe/Berlin')).toBe('01:05');
});

test.each([
  ['nights', 'must be such as'],
  ['25:00-06:00', 'must be such as'],
  ['06:00-6:00', 'same time'],
  ['22:00-06:00 Mars/Base', 'unknown time zone'],
])('%s is refused', (text, why) => expect(() => parseHours(text)).toThrow(why));
