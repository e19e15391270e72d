import { expect, test } from 'vitest';
import { printable, printableLines } from './printable.js';

test.each([
  ['photo\u202egpj.exe', 'photo\\u202egpj.exe'],
  ['a\u200b\u200c\u200d\u200e\u200fb', 'a\\u200b\\u200c\\u200d\\u200e\\u200fb'],
  ['\ufeff\u00ad\u2060\u061c\u3164\u034f', '\\ufeff\\u00ad\\u2060\\u061c\\u3164\\u034f'],
  ['a\ufe0f1\u200d2', 'a\\ufe0f1\\u200d2'],
  ['\u{1f3f4}\u{e0041}\u{e007f}', '\u{1f3f4}\\udb40\\udc41\\udb40\\udc7f'],
  ['می\u200c\u200cرود', 'می\u200c\\u200cرود'],
  ['\x1b[2J\x9b\n\ud800', '\\u001b[2J\\u009b\\n\\ud800'],
])('%j shows what it hides, and keeps its value as JSON', (name, shown) => {
  expect(printable(name)).toBe(shown);
  expect(JSON.parse(printable(JSON.stringify(name)))).toBe(name);
});

test.each([
  'דוח שנתי.pdf',
  'می\u200cخواهم.txt',
  'ශ්\u200dරී',
  '葛\u{e0100}城',
  '👩🏽\u200d💻 ❤\ufe0f 🏳\ufe0f\u200d🌈 1\ufe0f\u20e3',
  '\u{1f3f4}\u{e0067}\u{e0062}\u{e0073}\u{e0063}\u{e0074}\u{e007f}',
])('%s reads as it is written', (name) => {
  expect(printable(name)).toBe(name);
});

test('a place that holds lines keeps them', () => {
  expect(printableLines('a\r\n\tb\u202e')).toBe('a\r\n\tb\\u202e');
});
