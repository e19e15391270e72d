import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { cp, readdir, writeFile } from 'node:fs/promises';
import { join, relative } from 'node:path';
import { promisify } from 'node:util';
import type { Media, Status } from '#contract';
import { secondsFor, type Figures } from './lab/figures.js';
import type { Benchmark, Lab } from './lab/lab.js';
import { LES, until } from './lab/les.js';
import { childrenOf, memoryOf } from './lab/usage.js';

const execute = promisify(execFile);
const BLOCK_BYTES = 10_000_000;
/** Without the later ETLs, a load does what md5sum and cp do, and types and catalogs each file too. */
const LATER_ETLS = ['expand', 'carve', 'exif', 'index'];

export interface Timing {
  seconds: number;
  peakMb: number;
}

/** A depot is flushed before its rows are committed, so the copy is flushed too. */
async function byTools(lab: Lab, folder: string): Promise<Timing> {
  const copy = await lab.folder();
  const script =
    'find "$1" -type f -exec md5sum {} + > "$2/sums" && cp -R "$1" "$2/copy" && sync -f "$2"';
  return {
    seconds: await secondsFor(() => execute('sh', ['-c', script, 'sh', folder, copy])),
    peakMb: NaN,
  };
}

export async function byLes(lab: Lab, path: string, without = LATER_ETLS): Promise<Timing> {
  const les = await lab.start([
    LES,
    'up',
    '--data-dir',
    await lab.folder(),
    '--settle',
    '0ms',
    '--processes',
    without.map((name) => `${name}=0`).join(),
  ]);
  for (const name of without) await les.api(`/registry/${name}`, undefined, 'DELETE');
  const running = 3 + LATER_ETLS.length - without.length;
  await until(async () => (await les.api<Status>('/status')).etls.idle >= running, 100);
  const seconds = await secondsFor(async () => {
    const { id } = await les.api<Media>('/media', { path });
    await until(async () => {
      const { state, diagnosis, finishedAt } = await les.api<Media>(`/media/${id}`);
      if (state === 'stalled') throw new Error(diagnosis?.text);
      return finishedAt;
    }, 100);
  });
  const peaks = [les.pid, ...childrenOf(les.pid)].map((pid) => memoryOf(pid).peakMb);
  return { seconds, peakMb: Math.max(...peaks) };
}

async function race(lab: Lab, folder: string): Promise<Figures> {
  await execute('sync');
  const { les, tools } = await lab.inTurn({
    les: (own) => byLes(own, folder),
    tools: (own) => byTools(own, folder),
  });
  return {
    'Les, s': les.seconds,
    'md5sum, cp and sync, s': tools.seconds,
    'Les over the tools': les.seconds / tools.seconds,
    'largest process at its peak, MB': les.peakMb,
  };
}

export const tree: Benchmark = {
  about:
    'loading a real tree of small files, from the page cache (the smaller size takes every tenth file)',
  async run(lab) {
    const folder = await lab.folder();
    const { tree: root, scale } = lab.conditions;
    const files = (await readdir(root, { recursive: true, withFileTypes: true }))
      .filter((entry) => entry.isFile())
      .map((entry) => relative(root, join(entry.parentPath, entry.name)))
      .filter((_, index) => index % Math.round(1 / scale) === 0);
    for (const file of files) await cp(join(root, file), join(folder, file));
    return { files: files.length, ...(await race(lab, folder)) };
  },
};

export const file: Benchmark = {
  about: 'loading one file of 5 GB',
  async run(lab) {
    const folder = await lab.folder();
    const block = randomBytes(BLOCK_BYTES);
    const blocks = Array.from({ length: lab.sized(5e9 / BLOCK_BYTES) }, () => block);
    await writeFile(join(folder, 'disk.bin'), blocks);
    return race(lab, folder);
  },
};
