import { chmodSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, expect, test, vi } from 'vitest';
import { SLEUTH_KIT } from '#etls';
import { cleanUp, makeFolder } from '../../../../../test/stack.js';
import { checkPrograms } from './programs.js';

afterAll(cleanUp);
afterEach(() => vi.unstubAllEnvs());

function findingsWith(programs) {
  const folder = makeFolder(programs);
  for (const name of readdirSync(folder)) chmodSync(join(folder, name), 0o755);
  vi.stubEnv('PATH', folder);
  return checkPrograms().map(({ level, text, fix }) => [`${level}: ${text}`, ...fix].join('\n'));
}

test('it says what to install where nothing is', () => {
  expect(findingsWith({})).toEqual([
    expect.stringMatching(/^warn: The Sleuth Kit was not found.*\n.*apt-get install sleuthkit/),
    expect.stringMatching(/^warn: 7-Zip was not found.*\n.*apt-get install p7zip-full/),
  ]);
});

test.skipIf(process.platform === 'win32')('it says what a Sleuth Kit lacks', () => {
  const script = '#!/bin/sh\necho "The Sleuth Kit ver 4.9.0"; echo "\traw (Single or split)"';
  const kit = Object.fromEntries(SLEUTH_KIT.map(([name]) => [name, script]));
  expect(findingsWith({ ...kit, '7z': script })).toEqual([
    expect.stringMatching(/^ok: The Sleuth Kit 4\.9\.0 is in /),
    expect.stringMatching(/^warn: It was built without libewf/),
    expect.stringMatching(/^warn: It lacks fiwalk/),
    expect.stringMatching(/^ok: 7-Zip is /),
  ]);
  expect(findingsWith({ fls: script })[0]).toMatch(/^warn: The Sleuth Kit lacks icat, /);
});
