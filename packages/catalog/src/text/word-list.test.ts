import fc from 'fast-check';
import { expect, test } from 'vitest';
import { WordList } from './word-list.js';
import { wordsOf } from './words.js';

function listsOf(texts, mostBytes = 200_000) {
  const list = new WordList(mostBytes);
  const lists = [...texts.flatMap((text) => list.add(text)), list.rest()];
  return lists.map((words) => (words === '' ? [] : words.split(' ')));
}

const textOf = (...pieces) =>
  fc.array(fc.constantFrom(...pieces), { size: 'large' }).map((some) => some.join(''));
const ASCII = ['an', 'c0', 'Z', '9', ' ', '_', '\n', '\0', '@', '{', "'", '=', 'x'.repeat(63)];
const OTHER = [...'éÉßΣς̸̆ийЙ日本ー©—ﬁＡ😀𐐀İ', '\u0301', '\xad', '\u200d', '\u20d0', '\ud800'];

test('every word of ASCII text is listed once, and nothing else', () => {
  const property = fc.property(textOf(...ASCII), (text) => {
    const expected = text.toLowerCase().match(/[a-z0-9]{1,64}/g) ?? [];
    expect(listsOf([text, text])).toEqual([[...new Set(expected)]]);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('any text is listed by the words that a search makes of it', () => {
  const property = fc.property(fc.array(textOf(...ASCII, ...OTHER)), (texts) => {
    expect(listsOf(texts)[0].sort()).toEqual([...new Set(texts.flatMap(wordsOf))].sort());
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test('more words than a list holds go on in further lists, none of them empty', () => {
  const words = Array.from({ length: 5000 }, (_, n) => `w${10_000 + n}`);
  const lists = listsOf([words.join(',')], 7000);
  expect(lists.map(({ length }) => length)).toEqual([1000, 1000, 1000, 1000, 1000]);
  expect(lists.flat()).toEqual(words);
});
