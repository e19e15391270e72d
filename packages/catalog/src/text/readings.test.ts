import { Readable } from 'node:stream';
import { expect, test } from 'vitest';
import { termsOf } from '../search-terms.js';
import { readingsOf } from './readings.js';
import { fold, wordsOf } from './words.js';

const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const hex = (digits) => Buffer.from(digits, 'hex');
const le = (text) => Buffer.from(text, 'utf16le');
const be32 = (text) =>
  hex([...text].map((one) => one.codePointAt(0).toString(16).padStart(8, '0')).join(''));
const filler = 'plain words\n'.repeat(100_000);

async function finds(contents, search) {
  const readings = await Readable.from(readingsOf(Readable.from([join(contents)]))).toArray();
  const words = new Set(readings.flatMap(wordsOf));
  return (
    wordsOf(search).every((word) => words.has(word)) &&
    termsOf(search).every((term) => readings.some((text) => term.pattern.test(fold(text))))
  );
}

// The bytes of code pages are what iconv(1) gives.
test.each([
  ['UTF-16LE', le('at the harbour'), 'harbour'],
  ['UTF-16BE', le('Встреча у причала').swap16(), 'причала'],
  ['UTF-32BE', be32('\ufeffВстреча у причала'), 'причала'],
  ['UTF-32LE', be32('\ufeffat the harbour').swap32(), 'harbour'],
  ['UTF-32BE past the first block', be32(`\ufeff${filler.slice(0, 99_000)} 東京`), '東京'],
  ['Japanese UTF-16', le('東京で会う'), '東京'],
  ['Chinese UTF-16', le('我们明天在北京见面').swap16(), '北京'],
  ['UTF-16 appended to ASCII', join('first line\n', le('вторая строка')), 'first строка'],
  [
    'a log with zeros',
    join(Buffer.alloc(300_001), 'backup\n', Buffer.alloc(9), 'über'),
    'backup über',
  ],
  ['a stray byte after a word', join('harbour', [0xff], ' причал'), 'harbour причал'],
  ['a stray byte in a word', join('при', [0x80], 'чал'), 'причал'],
  ['UTF-8 after much ASCII', join(filler, 'причал'), 'причал'],
  ['a code page after much ASCII', join(filler, hex('eff0e8f7e0eb')), 'причал'],
  ['Windows-1251', hex('cff0e8e2e5f2'), 'привет'],
  ['KOI8-R', hex('f0d2c9d7c5d4'), 'привет'],
  ['code page 866', hex('8fe0a8a2a5e2'), 'привет'],
  ['Shift_JIS', hex('938c8b9e'), '東京'],
  ['EUC-JP', hex('c5ecb5fe'), '東京'],
  ['ISO-2022-JP', '\x1b$BEl5~\x1b(B', '東京'],
  ['Windows-1252', hex('8a6b6f646120636166e9'), 'škoda café'],
  ['inline tags', '<p>har<b class="x>">bo</b>ur</p><p>plan</p>', '"harbour plan"'],
  ['entities', 'caf&eacute; &#1087;&#x438;р', 'café пир'],
  ['attributes', '<img alt="r&eacute;sum&eacute;" src="/srv/plan">', 'resume srv/plan'],
  ['RTF bytes', String.raw`{\rtf1\ansicpg1251 \'ef\'e8{\b \'f0}\par x}`, 'пир'],
  ['RTF Unicode', String.raw`{\rtf1 \u1087?\u1080\'3f{\uc0\u1088}}`, 'пир'],
  ['accents', 'Café Straße Łódź ёлка', 'cafe strasse lodz елка'],
  ['no accents', 'cafe', 'café'],
  ['half-width kana', 'ｻｰﾊﾞｰ1', 'サーバー'],
  ['a wrapped run', '東\r\n京', '東京'],
  ['a phone number', 'call (555) 010-2233', '555-010-2233'],
  ['a phrase across blocks', `${'x '.repeat(131_069)}one two three four`, '"one two three four"'],
])('finds %s', async (_, contents, search) => {
  expect(await finds(contents, search)).toBe(true);
});

test.each([
  ['ann@mail.org, bob@example.com', 'ann@example.com'],
  ['joann@example.com ann', 'ann@example.com'],
  ['10.0.0.12 110.0.0.1', '10.0.0.1'],
  ['dawn at', '"at dawn"'],
  ['京都の東、京', '東京'],
  ['<td>har</td><td>bour</td>', 'harbour'],
  ['мои', 'мой'],
])('%s does not match %s', async (contents, search) => {
  expect(await finds(contents, search)).toBe(false);
});
