import { expect, test } from 'vitest';
import { progressOf } from './progress.js';

const loading = {
  name: 'PC',
  state: 'loading',
  percent: 41.9,
  sent: '9',
  received: '4',
  etaSeconds: 600,
};

test('a load is given in files, bytes and time left, or in messages where there is no catalog', () => {
  const read = { files: 1200, bytes: '1500000', filesListed: 5000, bytesListed: '8000000000' };
  expect(progressOf({ ...loading, ...read })).toBe(
    'PC: 41%, 1,200 of 5,000 files, 1.5 MB of 8 GB; left: about 10 min',
  );
  expect(progressOf({ ...loading, files: null, bytes: null, etaSeconds: null })).toBe(
    'PC: 41%, 4 of 9 messages done',
  );
});
