import { expect, test } from 'vitest';
import { usualCount } from './usual-count.js';

test.each([
  [1, [1, 1, 1, 1]],
  [2, [1, 1, 1, 1]],
  [8, [4, 2, 1, 1]],
  [128, [8, 8, 1, 1]],
])('%i cores give Index, Identify, Load and a command %j processes', (cores, counts) => {
  expect(['index', 'identify', 'load', 'ocr'].map((etl) => usualCount(etl, cores))).toEqual(counts);
});
