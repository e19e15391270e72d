import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { findProgram } from '../../common/programs/find.js';
import { makeFolder, md5, startPipeline } from '../../testing/pipeline.js';
import { SEVEN_ZIP } from './formats.js';

function isoOf(files, ...flags) {
  const out = `${makeFolder()}/disc.iso`;
  execFileSync('genisoimage', ['-quiet', ...flags, '-o', out, makeFolder(files)], {
    stdio: 'ignore',
  });
  return readFileSync(out);
}

test.runIf(findProgram(...SEVEN_ZIP) && findProgram('genisoimage'))(
  'files that only another tree or a later session lists come out, and no others twice',
  async () => {
    const files = { 'dir/seen.txt': 'seen\n', 'dir/hid.txt': 'hide\n' };
    const first = isoOf({ a: 'one\n' });
    const firstPath = `${makeFolder()}/first.iso`;
    writeFileSync(firstPath, first);
    const second = isoOf({ c: 'later\n' }, '-C', `0,${first.length / 2048}`, '-M', firstPath);
    const pipeline = await startPipeline(['load', 'identify', 'expand']);
    const { files: found, problems } = await pipeline.load(
      makeFolder({
        'plain.iso': isoOf(files, '-R', '-J'),
        'hidden.iso': isoOf(files, '-R', '-J', '-hide-joliet', 'hid.txt'),
        'udf.iso': isoOf(files, '-J', '-udf', '-hide-joliet', 'hid.txt'),
        'sessions.iso': Buffer.concat([first, second]),
      }),
    );
    const within = (disc) =>
      found
        .filter(({ path }) => path.includes(`/${disc}/`) && !path.includes('after-the-end'))
        .map((file) => file.md5)
        .sort();
    for (const disc of ['plain.iso', 'hidden.iso', 'udf.iso'])
      expect(within(disc), disc).toEqual(Object.values(files).map(md5).sort());
    expect(within('sessions.iso')).toEqual(['one\n', 'later\n'].map(md5).sort());
    expect(problems).toEqual([]);
  },
);
