import { expect, test } from 'vitest';
import { noise, tarOf } from '../testing/samples.js';
import { isText } from './is-text.js';
import { isTextAfterZeros } from './text-after-zeros.js';

const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const zeros = (count) => Buffer.alloc(count);
const log = '12:00:01 backup started\n'.repeat(9);

test.each([
  'Meet at dawn',
  'Встреча у причала',
  '明日は東京で会いましょう',
  '我们明天在北京见面',
  '내일 서울에서 만나요',
])('%s is text in UTF-16 of either order with no mark', (text) => {
  expect(isText(Buffer.from(text, 'utf16le'))).toBe(true);
  expect(isText(Buffer.from(text, 'utf16le').swap16())).toBe(true);
});

test('a log is text wherever it has a run of zeros', () => {
  for (const bytes of [join(zeros(4001), log), join(log, zeros(7), log), join(log, zeros(5000))]) {
    expect(isText(bytes)).toBe(true);
  }
});

test('binary data is not text', async () => {
  const numbers = (Type, at) => Buffer.from(Type.from({ length: 2000 }, (_, n) => at(n)).buffer);
  const samples = {
    zeros: zeros(8192),
    tar: await tarOf([[{ name: 'a log of the day.txt' }, log.repeat(30)]]),
    header: join('DATA', zeros(12), log),
    counters: numbers(Uint16Array, (n) => n),
    wide: numbers(Uint32Array, (n) => 65 + (n % 26)),
    sound: numbers(Int16Array, (n) => 9000 * Math.sin(n / 9)),
    padded: join(noise(600), zeros(4000)),
  };
  expect(Object.keys(samples).filter((name) => isText(samples[name]))).toEqual([]);
});

test('zeros longer than the head are looked past', async () => {
  const check = (bytes) =>
    isTextAfterZeros(
      bytes.subarray(0, 8192),
      async (start, end) => bytes.subarray(start, end),
      bytes.length,
    );
  expect(await check(join(zeros(3_000_001), log))).toBe(true);
  expect(await check(join(zeros(8190), log))).toBe(true);
  expect(
    await check(join(zeros(32_768), '\x01CD001\x01\0', ' '.repeat(64), zeros(8), noise(99))),
  ).toBe(false);
  expect(await check(zeros(50_000))).toBe(false);
});
