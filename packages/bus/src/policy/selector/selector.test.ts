import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createCodec, type Message } from '#codec';
import { fileMessage } from '../../../../../test/messages.js';
import { parseSelector, SelectorError } from './index.js';

const codec = createCodec();
const MEDIA = '20212223-2425-4627-a829-2a2b2c2d2e2f';
const FILE = fileMessage({
  mediaId: MEDIA,
  length: 2n ** 53n + 1n,
  fileType: 40_000,
  types: [7, 12],
  signature: 0xffd8ffe0,
  md5: '9E107D9D372BB6826BD81D3542A419D6',
  depotFilename: "D:\\Bob's\\100%_done.JPG",
});
const START: Message = { kind: 'stage-start', mediaId: MEDIA, stage: 9, pass: 1 };
const selects = (selector: string, message: Message = FILE) =>
  parseSelector(codec, selector)(message);

test.each([
  ['length > 1000000 AND file_type IN (1, 40000)', true],
  ['length = 9007199254740993', true],
  ['length = 9007199254740992', false],
  ['LENGTH between 1_000 and 2_000', false],
  ['length NOT BETWEEN 1 AND 2.5', true],
  ['signature = 0xFFD8FFE0', true],
  ['types = 12 AND types <> 13 AND types NOT IN (1, 2)', true],
  ['types <> 12', false],
  [`mediaId = '${MEDIA.toUpperCase()}'`, true],
  ["md5 = '9e107d9d372bb6826bd81d3542a419d6'", true],
  ["depot_filename LIKE 'D:\\Bob''s\\%'", true],
  ["depot_filename LIKE '%.jpg'", false],
  ["depot_filename ILIKE '%.jpg'", true],
  ["depot_filename LIKE '%0!%!_d%' ESCAPE '!'", true],
  ["depot_filename LIKE '%1!%%' ESCAPE '!'", false],
  ['priority = 1000 AND route_id = 0 AND NOT dont_route', true],
  ['priority = 1 AND priority = 2 OR priority = 1000', true],
  ['priority = 1 AND (priority = 2 OR priority = 1000)', false],
  ["kind != 'file'", false],
])('%s is %s of a file', (selector, expected) => {
  expect(selects(selector)).toBe(expected);
});

test.each([
  ['length > 5', false],
  ['NOT length > 5', false],
  ['NOT (length > 5 AND stage = 1)', true],
  ['length > 5 OR stage = 9', true],
  ['length IS NULL AND stage IS NOT NULL', true],
  ['file_type = 32007', true],
])('%s is %s of a message that has no length', (selector, expected) => {
  expect(selects(selector, START)).toBe(expected);
});

test.each([
  ['lenght > 5', 'character 1: no message has a field lenght; the nearest is length'],
  ['length > 5; DROP TABLE les.claim', 'character 11: ; is no field'],
  ['length > (SELECT 1)', 'expected a number for length, but found ('],
  ['length > 5MB', '5MB is no field, number or operator'],
  ['length >', 'but found the end'],
  ['length > 5 length < 9', 'expected AND, OR or the end'],
  ['(length > 5', 'expected )'],
  ['kind = "file"', 'single quotes'],
  ["kind = 'files'", 'kind is one of'],
  ["kind = 'file", 'no closing quote'],
  ["media_id = 'abc'", 'media_id is a GUID'],
  ["length LIKE '1%'", 'LIKE needs a field that holds text'],
  ['__proto__ = 1', 'no message has a field'],
  ['', 'expected the name of a field'],
  ['('.repeat(4000), 'nested over 50 deep'],
])('%.40s is refused with its fault', (selector, fault) => {
  expect(() => selects(selector)).toThrow(fault);
});

test('any string of tokens is either a selector or a SelectorError', () => {
  const words =
    "length kind types dont_route AND OR NOT IN IS NULL LIKE ESCAPE BETWEEN TRUE ( ) , = <> < 5 -0x1 1.5 'file' '' ' é";
  const selector = fc.array(fc.constantFrom(...words.split(' ')), { maxLength: 6 });
  fc.assert(
    fc.property(selector, (tokens) => {
      try {
        return typeof selects(tokens.join(' ')) === 'boolean';
      } catch (error) {
        return error instanceof SelectorError;
      }
    }),
    { seed: 5, numRuns: 1000 },
  );
});
