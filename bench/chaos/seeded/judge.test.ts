import { expect, test } from 'vitest';
import { judge } from './judge.js';
import { sha256 } from './tree.js';

const bytes = Buffer.from('a');
const truth = {
  source: { folder: '/mnt/drive', name: 'drive' },
  files: [{ path: 'drive/a.zip/b', kind: 'text', bytes, members: [] }],
  owed: new Map([['every', () => true]]),
  mayLose: true,
};
const seen = { queue: 'every', path: 'drive/a.zip/b', sha256: sha256(bytes), job: '1' };
const wrongWith = (outcome, state = 'complete-with-errors') =>
  judge(truth, {
    media: { state, pass: 1 },
    omissions: [],
    coverage: [],
    sightings: [],
    ...outcome,
  }).wrong;
const naming = (path, queue, kind = 'problem') => ({
  omissions: [{ kind, path, queue, etl: queue }],
});

test('a missed file is excused by an error that names it or what it lies under', () => {
  expect(wrongWith(naming('drive/a.zip/b', 'every'))).toEqual([]);
  expect(wrongWith(naming('drive/a.zip', 'expand'))).toEqual([]);
  expect(wrongWith(naming('/mnt/drive', 'load'))).toEqual([]);
});

test.each([
  ['a note', naming('drive/a.zip/b', 'every', 'note')],
  ['an error of another ETL', naming('drive/a.zip/b', 'texts')],
  ['the same ETL missing the archive', naming('drive/a.zip', 'every')],
  ['a name that only starts alike', naming('drive/a.z', 'expand')],
  ['an error with no name', naming(null, 'every')],
])('a missed file is not excused by %s', (_, outcome) => {
  expect(wrongWith(outcome)).toEqual(['Not named: every missed drive/a.zip/b']);
});

test('nothing excuses a missed file in a load that is complete', () => {
  expect(wrongWith(naming('drive/a.zip/b', 'every'), 'complete')).toEqual([
    'False complete: every missed drive/a.zip/b',
  ]);
});

test('a second commit, other bytes and coverage that does not add up are each wrong', () => {
  expect(wrongWith({ sightings: [seen, { ...seen, job: '2' }] })).toEqual([
    'Twice: every committed drive/a.zip/b 2 times',
  ]);
  expect(wrongWith({ sightings: [{ ...seen, sha256: 'ff' }] })).toEqual([
    'Never made: what every read as drive/a.zip/b',
  ]);
  const coverage = [{ queue: 'every', due: 2, done: 1, failed: 0, skipped: 0 }];
  expect(wrongWith({ sightings: [seen], coverage })).toEqual([
    'Coverage of every: 2 due, but 1 + 0 + 0',
  ]);
});
