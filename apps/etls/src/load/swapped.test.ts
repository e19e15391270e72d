import { renameSync, symlinkSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { afterAll, describe, expect, test } from 'vitest';
import { cleanUp, makeFolder } from '../../../../test/stack.js';
import { resolveNamedPath } from './named-path.js';
import { LinkError } from './reach.js';
import { openFile } from './read-file.js';
import { walk } from './walk.js';

afterAll(cleanUp);

function site() {
  const home = makeFolder({
    'media/case/inner/a.txt': 'ours',
    'outside/case/inner/a.txt': 'theirs',
    'outside/case/inner/payroll.txt': 'theirs',
  });
  async function swap(path: string, target = 'outside') {
    renameSync(`${home}/media${path}`, `${home}/aside`);
    symlinkSync(`${home}/${target}${path}`, `${home}/media${path}`);
    await nextTurn();
  }
  return { home, swap, file: `${home}/media/case/inner/a.txt` };
}

describe
  .skipIf(process.platform === 'win32')
  .each(['', '/case', '/case/inner', '/case/inner/a.txt'])(
  'once media%s has become a link',
  (swapped) => {
    test.each(['outside', 'nowhere'])(
      'to %s, a confined path is refused in the same words',
      async (target) => {
        const { swap, file } = site();
        await swap(swapped, target);
        await expect(resolveNamedPath(file, true)).rejects.toThrow(LinkError);
      },
    );

    test('a walk under way lists and opens nothing through it', async () => {
      const { home, swap, file } = site();
      const walking = walk(`${home}/media/case`, []);
      walking.next();
      await swap(swapped);
      expect([...walking].map(({ name }) => String(name))).not.toContain('payroll.txt');
      expect(() => openFile(Buffer.from(file))).toThrow(/link/);
    });
  },
);
