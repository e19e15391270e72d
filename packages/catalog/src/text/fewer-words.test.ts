import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fewerWordsOf } from './fewer-words.js';

test('every word of ASCII text is kept, and nothing else', () => {
  // "an" and "c0" have the same hash.
  const piece = fc.constantFrom(
    'an',
    'c0',
    'Z',
    '9',
    ' ',
    '_',
    '\n',
    '\0',
    '@',
    '{',
    'x'.repeat(63),
  );
  const property = fc.property(fc.array(piece, { size: 'large' }), (pieces) => {
    const text = pieces.join('');
    const expected = text.toLowerCase().match(/[a-z0-9]{1,64}/g) ?? [];
    expect(new Set(fewerWordsOf(text))).toEqual(new Set(expected));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
