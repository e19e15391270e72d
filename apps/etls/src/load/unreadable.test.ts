import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { makeFolder, md5, startPipeline } from '../testing/pipeline.js';

const NOBODY = 65_534;

/** Root may read anything, so it must be someone else for a while. */
async function asOrdinaryUser(work) {
  if (process.geteuid() !== 0) return work();
  process.seteuid(NOBODY);
  return work().finally(() => process.seteuid(0));
}

test.skipIf(process.platform === 'win32')(
  'what cannot be read is a problem, told once',
  async () => {
    const dataDir = makeFolder();
    const root = makeFolder({ good: 'good', secret: 's', 'shut/x': 'x', 'later/y': 'y' });
    const pipeline = await startPipeline(['load'], dataDir);
    chmodSync(dataDir, 0o777);
    chmodSync(root, 0o755);
    for (const name of ['secret', 'shut']) chmodSync(join(root, name), 0);

    const first = await asOrdinaryUser(() => pipeline.load(root));
    chmodSync(join(root, 'later'), 0);
    const second = await asOrdinaryUser(() => pipeline.load(root, first.mediaId));
    for (const name of ['shut', 'later']) chmodSync(join(root, name), 0o700);

    expect([first.at.good.md5, first.at.secret.md5]).toEqual([md5('good'), null]);
    expect(first.problems).toEqual([
      'secret: It could not be read: permission denied (EACCES).',
      'shut: The folder could not be listed: permission denied (EACCES).',
    ]);
    // The first try may have stopped anywhere inside a folder that the second cannot enter.
    expect(second.problems).toEqual([
      'later: The folder could not be listed: permission denied (EACCES).',
      ...first.problems,
    ]);
  },
);
