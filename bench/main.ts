import { chmod, mkdtemp, rm } from 'node:fs/promises';
import { cpus, tmpdir, totalmem } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Argument, Command, InvalidArgumentError } from 'commander';
import { startPostgres } from '../apps/cli/src/postgres/index.js';
import { spawning, staying } from './commands.js';
import { crew } from './crew.js';
import { crowd } from './crowd.js';
import { drain } from './drain.js';
import { eta } from './eta.js';
import { image } from './image.js';
import { kit } from './kit.js';
import { tableOf, type Figures } from './lab/figures.js';
import { Lab, type Benchmark, type Conditions } from './lab/lab.js';
import { latency } from './latency.js';
import { file, tree } from './loading.js';
import { rest } from './rest.js';
import { soak } from './soak.js';
import { tap } from './tap.js';
import { million, whole } from './whole.js';

const BENCHMARKS: Record<string, Benchmark> = {
  drain,
  kit,
  latency,
  crowd,
  crew,
  tree,
  whole,
  million,
  file,
  image,
  spawning,
  staying,
  soak,
  rest,
  tap,
  eta,
};
const DEPENDENCIES = fileURLToPath(new URL('../../node_modules', import.meta.url));

function positive(text: string): number {
  if (Number(text) > 0) return Number(text);
  throw new InvalidArgumentError('It must be a number above zero.');
}

function share(text: string): number {
  if (positive(text) <= 1) return Number(text);
  throw new InvalidArgumentError('It must be at most 1.');
}

async function measure(
  benchmark: Benchmark,
  runs: number,
  scales: number[],
  conditions: Omit<Conditions, 'scale' | 'round'>,
): Promise<string> {
  const columns = new Map<string, Figures[]>();
  for (const scale of benchmark.sized === false ? [1] : scales) {
    const results: Figures[] = [];
    for (let round = 0; round < Math.min(benchmark.runs ?? runs, runs); round++) {
      results.push(await new Lab({ ...conditions, scale, round }).use(benchmark.run));
    }
    columns.set(scale === 1 ? 'full size' : `${scale} of the size`, results);
  }
  return tableOf(columns);
}

export async function main(launchOptions: Conditions['launchOptions']): Promise<void> {
  const command = new Command('npm run bench --')
    .description('Runs Les and its peers on one PostgreSQL, and prints medians with their ranges.')
    .addArgument(
      new Argument('[name...]', 'which to run (default: all)').choices(Object.keys(BENCHMARKS)),
    )
    .option('--runs <count>', 'how often to run each', positive, 3)
    .option('--scale <share>', 'run at this share of the full size (default: 0.1, then 1)', share)
    .option('--tree <folder>', 'a real tree of small files', DEPENDENCIES)
    .parse();
  const options = command.opts<{ runs: number; scale?: number; tree: string }>();

  const home = await mkdtemp(join(tmpdir(), 'les-bench-'));
  // Under root, PostgreSQL runs as another user, who must be able to reach its folder.
  await chmod(home, 0o711);
  const postgres = await startPostgres(join(home, 'postgres'));
  const end = (): Promise<void> =>
    postgres.close().then(() => rm(home, { recursive: true, force: true }));
  // The server is in a process group of its own, so a crash would leave it behind.
  process.once('exit', () => postgres.pid && process.kill(postgres.pid, 'SIGINT'));
  process.once('SIGINT', () => void end().finally(() => process.exit(130)));
  console.log(
    `${cpus().length} × ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`,
  );
  try {
    for (const name of command.args.length ? command.args : Object.keys(BENCHMARKS)) {
      const benchmark = BENCHMARKS[name]!;
      console.log(`\n## ${name}: ${benchmark.about}\n`);
      const scales = options.scale ? [options.scale] : [0.1, 1];
      console.log(
        await measure(benchmark, options.runs, scales, {
          postgres,
          home,
          tree: resolve(options.tree),
          launchOptions,
        }),
      );
    }
  } finally {
    await end();
  }
}
