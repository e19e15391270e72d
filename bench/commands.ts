import { execFile, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { registerEtl, send } from '#bus';
import { CONTENT_TYPES, runEtl } from '#etl';
import { BUILT_IN_ETLS } from '#etls';
import * as mediaDirectory from '#media-directory';
import { secondsFor } from './lab/figures.js';
import type { Benchmark, Lab } from './lab/lab.js';
import { LES, until } from './lab/les.js';
import { cpuSecondsOf } from './lab/usage.js';

const execute = promisify(execFile);
const EXAMPLE = fileURLToPath(new URL('../../examples/tag-emails.py', import.meta.url));
const PYTHON_MD5 =
  'import hashlib, sys; print(hashlib.md5(open(sys.argv[1], "rb").read()).hexdigest())';
const QUEUE = 'command';

/** Text files of 2 kB, too large to travel in a message. Every tenth holds an e-mail address. */
async function smallFiles(lab: Lab, count: number): Promise<string> {
  const folder = await lab.folder();
  for (let n = 0; n < count; n++) {
    const last = n % 10 === 0 ? `user${n}@example.org` : n;
    await writeFile(join(folder, `${n}.txt`), `${'Some words. '.repeat(170)}${last}\n`);
  }
  return folder;
}

/** The interpreter itself, since a version manager's script in front of it would be most of the cost. */
async function findPython(): Promise<string> {
  return (await execute('python3', ['-c', 'import sys; print(sys.executable)'])).stdout.trim();
}

/** Fills the command's queue by a real load, then times a `les etl` from its start until that is empty. */
async function byCommand(
  lab: Lab,
  folder: string,
  count: number,
  args: string[],
): Promise<{ seconds: number; cpuSeconds: number }> {
  const { bus, pool, url } = await lab.site();
  const dataDir = await lab.folder();
  await registerEtl(bus, { name: QUEUE, queue: QUEUE, stage: 10, fileTypes: [CONTENT_TYPES.any] });
  const earlier = [];
  for (const name of ['load', 'identify']) {
    const folders = { dataDir, depotDir: join(dataDir, 'depots') };
    const definition = await BUILT_IN_ETLS[name]!.create(folders, mediaDirectory);
    await registerEtl(bus, definition);
    earlier.push(runEtl(definition, { bus }));
  }
  const message = { kind: 'load', mediaId: randomUUID(), path: folder } as const;
  await bus.db.transaction((sql) => send(bus, sql, [{ message, queue: 'load' }]));
  const rowsIn = async (table: string, most: number) =>
    (await pool.query(`SELECT FROM ${table} LIMIT ${most}`)).rowCount;
  await until(async () => (await rowsIn(bus.table(QUEUE), count)) === count, 200);
  await Promise.all(earlier.map((etl) => etl.stop()));
  await pool.query('VACUUM ANALYZE');

  const flags = ['--stage', '10', '--types', 'any', '--database-url', url, '--data-dir', dataDir];
  const etl = spawn(process.execPath, [LES, 'etl', QUEUE, ...flags, ...args], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(etl, 'exit');
  lab.later(() => (etl.kill(), exited));
  await Promise.race([once(etl.stdout, 'data'), exited]);
  const before = cpuSecondsOf(etl.pid!);
  const seconds = await secondsFor(() =>
    until(async () => {
      if (etl.exitCode !== null) throw new Error('The command ETL ended early');
      return (await rowsIn(bus.table(QUEUE), 1)) === 0;
    }, 50),
  );
  if (await rowsIn('les.dead_letter', 1)) throw new Error('The program failed on some files');
  return { seconds, cpuSeconds: cpuSecondsOf(etl.pid!) - before };
}

function byXargs(folder: string, run: string[]): Promise<number> {
  const script = 'find . -type f -print0 | xargs -0 -n1 "$@" > /dev/null';
  return secondsFor(() => execute('sh', ['-c', script, 'sh', ...run], { cwd: folder }));
}

async function race(lab: Lab, name: string, count: number, run: string[]) {
  const folder = await smallFiles(lab, count);
  const { les, xargs } = await lab.inTurn({
    les: async (own) => (await byCommand(own, folder, count, ['--', ...run, '{file}'])).seconds,
    xargs: () => byXargs(folder, run),
  });
  return {
    [`${name} as a command, ms a file`]: (les * 1000) / count,
    [`${name} under xargs, ms a file`]: (xargs * 1000) / count,
    [`${name}: Les over xargs`]: les / xargs,
  };
}

export const spawning: Benchmark = {
  about: 'a program started for each small file: md5sum on 10,000, and a Python script on 2,000',
  run: async (lab) => ({
    ...(await race(lab, 'md5sum', lab.sized(10_000), ['md5sum'])),
    ...(await race(lab, 'Python', lab.sized(2000), [await findPython(), '-c', PYTHON_MD5])),
  }),
};

export const staying: Benchmark = {
  about: '50,000 small files through one process of examples/tag-emails.py',
  async run(lab) {
    const count = lab.sized(50_000);
    const args = ['--stays', '--', await findPython(), EXAMPLE];
    const { seconds, cpuSeconds } = await byCommand(lab, await smallFiles(lab, count), count, args);
    return {
      'files/s': count / seconds,
      'processor time of the ETL and Python, ms a file': (cpuSeconds * 1000) / count,
    };
  },
};
