import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { cleanUp, makeFolder } from '../../../../test/stack.js';
import { readCounts, saveCounts } from './process-counts.js';

afterAll(cleanUp);

test('a saved count holds until the setting gives another number', () => {
  const dataDir = makeFolder();
  saveCounts(dataDir, new Map([['exif', { count: 2, setting: 4 }]]));
  const countWith = (processes: Record<string, number>) =>
    readCounts({ dataDir, processes }).get('exif')?.count;
  expect([countWith({}), countWith({ exif: 4 }), countWith({ exif: 6 })]).toEqual([
    2,
    2,
    undefined,
  ]);
});

test.each(['{', 'null', '{"exif":null}', '{"exif":{"count":-1}}'])(
  'a file that holds %s is refused by name',
  (text) => {
    const dataDir = makeFolder();
    writeFileSync(join(dataDir, 'processes.json'), text);
    expect(() => readCounts({ dataDir, processes: {} })).toThrow(/processes\.json.*Delete it/s);
  },
);
