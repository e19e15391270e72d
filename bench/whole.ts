/** What a user waits for: a load through every built-in ETL, and the pages that show it. */
import { execFile } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { Media, Status } from '#contract';
import { percentile, secondsFor, type Figures } from './lab/figures.js';
import type { Benchmark, Lab } from './lab/lab.js';
import { LES, until, type RunningLes } from './lab/les.js';
import { childrenOf, cpuSecondsOf, memoryOf } from './lab/usage.js';

const execute = promisify(execFile);
const BUILT_IN_ETLS = 7;
const LONGEST_MINUTES = 120;
const FTS = `CREATE VIRTUAL TABLE words USING fts5(name, body, content='');
  INSERT INTO words SELECT name, data FROM fsdir('.') WHERE mode & 0xf000 = 0x8000`;

async function byTools(lab: Lab, folder: string): Promise<Figures> {
  const script = `find . -type f -exec md5sum {} + > "$1/sums" && cp -R . "$1/copy" &&
    sqlite3 "$1/words.db" "$2" && sync -f "$1"`;
  const args = ['-c', script, 'sh', await lab.folder(), FTS];
  return { 'the tools, s': await secondsFor(() => execute('sh', args, { cwd: folder })) };
}

async function medianMs(les: RunningLes, path: string): Promise<number> {
  const times: number[] = [];
  // Another limit each time, so that no answer is shared with the request before.
  for (let limit = 48; limit < 53; limit++)
    times.push(1000 * (await secondsFor(() => les.api(path.replace('LIMIT', `${limit}`)))));
  return percentile(times, 0.5);
}

async function byLes(lab: Lab, path: string, word: string, verify = false): Promise<Figures> {
  const dataDir = await lab.folder();
  const les = await lab.start([LES, 'up', '--data-dir', dataDir]);
  await until(async () => (await les.api<Status>('/status')).etls.idle >= BUILT_IN_ETLS, 100);
  const [began, cpuBefore] = [performance.now(), cpuSecondsOf(les.pid)];
  let media = await les.api<Media>('/media', { path });
  const at = `/media/${media.id}`;
  let lastWork = began;
  await until(
    async () => {
      const { received } = media;
      media = await les.api<Media>(at);
      if (media.received !== received) lastWork = performance.now();
      if (media.state === 'stalled') throw new Error(media.diagnosis?.text);
      return media.finishedAt;
    },
    200,
    LONGEST_MINUTES,
  );
  const ended = performance.now();
  if (media.proof?.basis !== 'receipts') throw new Error(`It ended on ${media.proof?.basis}`);
  const figures = {
    files: media.files ?? NaN,
    'Les, s': (ended - began) / 1000,
    'of which settling and the audit, s': (ended - lastWork) / 1000,
    'processor time, s': cpuSecondsOf(les.pid) - cpuBefore,
    'largest process of Les at its peak, MB': Math.max(
      ...[les.pid, ...childrenOf(les.pid)].map((pid) => memoryOf(pid).peakMb),
    ),
    'its page, ms': await medianMs(les, at),
    'its coverage, ms': await medianMs(les, `${at}/coverage`),
    'a page of files, ms': await medianMs(les, `${at}/files?limit=LIMIT`),
    'a search for a common word, ms': await medianMs(les, `${at}/search?q=${word}&limit=LIMIT`),
  };
  if (!verify) return figures;
  const args = [LES, 'verify', media.id, '--source', '--data-dir', dataDir];
  return { ...figures, 'les verify, s': await secondsFor(() => execute(process.execPath, args)) };
}

export const whole: Benchmark = {
  about:
    'ten copies of a real tree through every built-in ETL, against md5sum, cp, SQLite FTS5 and sync',
  async run(lab) {
    const folder = await lab.folder();
    for (let copy = 0; copy < lab.sized(10); copy++)
      await execute('cp', ['-R', lab.conditions.tree, join(folder, `${copy}`)]);
    await execute('sync');
    const { les, tools } = await lab.inTurn({
      les: (own) => byLes(own, folder, 'the'),
      tools: (own) => byTools(own, folder),
    });
    return { ...les, ...tools, 'Les over the tools': les['Les, s']! / tools['the tools, s']! };
  },
};

export const million: Benchmark = {
  about: 'one media of a million small text files, no two alike',
  runs: 1,
  async run(lab) {
    const folder = await lab.folder();
    // Node's own removal starts on every file at once, and takes gigabytes.
    lab.later(() => execute('rm', ['-rf', folder]));
    for (let n = 0; n < lab.sized(1_000_000); n++) {
      const inner = join(folder, `${Math.floor(n / 1000)}`);
      if (n % 1000 === 0) mkdirSync(inner);
      writeFileSync(
        join(inner, `${n}.txt`),
        `Note ${n} of the harbour master, on berth ${n % 97}.\n`,
      );
    }
    await execute('sync');
    return byLes(lab, folder, 'harbour', true);
  },
};
