import { expect, test } from 'vitest';
import { formatBytes } from '#base';
import { toCsv } from './csv.js';
import { formatCount, formatPercent, formatRate } from './numbers.js';
import { cut } from './text.js';
import { formatAge, formatDuration, formatEstimate, formatUtc } from './time.js';

test('a count keeps every digit', () => {
  expect(formatCount('18446744073709551615')).toBe('18,446,744,073,709,551,615');
});

test('a load that is nearly done does not read as 100%', () => {
  expect(formatPercent(99.99)).toBe('99%');
});

test('a slow rate does not read as none', () => {
  expect([0, 0.01, 2.54, 1234.5].map(formatRate)).toEqual(['0/s', '<0.1/s', '2.5/s', '1,235/s']);
});

test('sizes move to the next unit before they round to a thousand', () => {
  expect([0, 999, 999_600, 1_250_000].map(formatBytes)).toEqual(['0 B', '999 B', '1 MB', '1.3 MB']);
});

test('spans show their two largest units, and never go below zero', () => {
  expect([-5, 59_999, 3_601_000, 7_500_000].map((ms) => formatDuration(ms))).toEqual([
    '0 s',
    '59 s',
    '1 h',
    '2 h 5 min',
  ]);
  expect([-300, 61_000].map(formatAge)).toEqual(['just now', '1 min ago']);
  expect([0.2, 94, 1000].map(formatEstimate)).toEqual(['1 s', '1 min 30 s', '17 min']);
  expect(formatUtc('2026-03-01T02:03:04.567Z')).toBe('2026-03-01 02:03:04 UTC');
});

test('text is not cut in the middle of a character', () => {
  expect(cut('a😀b', 2)).toBe('a…');
});

test('CSV keeps a formula as text, and a line break or a semicolon inside its cell', () => {
  expect(toCsv([['=1+1', '@x', 'a\nb', 'c;=2', 'say "hi"', null, 7]])).toBe(
    `\ufeff'=1+1,'@x,"a\nb","c;=2","say ""hi""",,7\r\n`,
  );
});
