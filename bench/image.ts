import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { secondsFor } from './lab/figures.js';
import type { Benchmark, Lab } from './lab/lab.js';
import { byLes, type Timing } from './loading.js';

const execute = promisify(execFile);
/** How many files of each size the image holds: most files are small, and most bytes are in large ones. */
const FILES = [
  { count: 9000, bytes: 6000 },
  { count: 900, bytes: 200_000 },
  { count: 90, bytes: 4_000_000 },
  { count: 10, bytes: 40_000_000 },
];

async function makeImage(lab: Lab): Promise<string> {
  const tree = await lab.folder();
  let total = 0;
  for (const { count, bytes } of FILES) {
    for (let number = 0; number < lab.sized(count); number++) {
      const folder = join(tree, `${bytes}`, `${number % 50}`);
      await mkdir(folder, { recursive: true });
      // Random bytes alone would now and then start as an archive does.
      await writeFile(join(folder, `${number}.bin`), randomBytes(bytes).fill(1, 0, 16));
      total += bytes + 4096;
    }
  }
  const image = join(await lab.folder(), 'disk.img');
  const size = `${Math.ceil((total * 1.1) / 2 ** 20) + 16}M`;
  await execute('mkfs.ext4', ['-q', '-b', '4096', '-O', '^has_journal', '-d', tree, image, size]);
  return image;
}

/** A depot is flushed before its rows are committed, so the recovered files are flushed too. */
async function byTools(lab: Lab, image: string): Promise<Timing> {
  const script =
    'tsk_recover -e "$1" "$2/files" && find "$2/files" -type f -exec md5sum {} + > "$2/sums" && sync -f "$2"';
  const out = await lab.folder();
  const seconds = await secondsFor(() => execute('sh', ['-c', script, 'sh', image, out]));
  return { seconds, peakMb: NaN };
}

export const image: Benchmark = {
  about: 'opening an ext4 image of 10,000 files and 1 GB (needs the Sleuth Kit and mkfs.ext4)',
  async run(lab) {
    const path = await makeImage(lab);
    await execute('sync');
    const { les, tools } = await lab.inTurn({
      les: (own) => byLes(own, path, ['carve', 'exif', 'index']),
      tools: (own) => byTools(own, path),
    });
    return {
      'Les, s': les.seconds,
      'tsk_recover, md5sum and sync, s': tools.seconds,
      'Les over the tools': les.seconds / tools.seconds,
      'largest process at its peak, MB': les.peakMb,
    };
  },
};
