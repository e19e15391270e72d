import { openSync } from 'node:fs';
import { chmod, mkdtemp, realpath, rm } from 'node:fs/promises';
import { cpus, loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Command, InvalidArgumentError, Option } from 'commander';
import { startPostgres } from '../../apps/cli/src/postgres/index.js';
import { percentile } from '../lab/figures.js';
import { Lab } from '../lab/lab.js';
import { compare } from './catalog.js';
import type { Fault } from './faults.js';
import { runHosts } from './hosts/run.js';
import { playRound, type Round } from './round.js';
import { runSeeds } from './seeded/run.js';

const DEPENDENCIES = fileURLToPath(new URL('../../../node_modules', import.meta.url));
const MAX_SHOWN = 10;

function wholeNumber(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a whole number above zero.');
}

function tableOf(faults: Fault[]): string {
  const rows = [...new Set(faults.map(({ name }) => name))].sort().map((name) => {
    const alike = faults.filter((fault) => fault.name === name);
    const seconds = alike.flatMap(({ takeoverSeconds }) => takeoverSeconds ?? []);
    const times = [0.5, 1].map((share) =>
      seconds.length ? percentile(seconds, share).toFixed(2) : '',
    );
    return [name, alike.length, ...times];
  });
  const heads = ['fault', 'times', 'median takeover, s', 'longest, s'];
  return [heads, heads.map(() => '---'), ...rows]
    .map((cells) => `| ${cells.join(' | ')} |`)
    .join('\n');
}

/** Prints a round, and returns whether it was sound. */
function report(title: string, round: Round, reference: Round): boolean {
  const { lost, extra } = compare(reference.catalog, round.catalog);
  const wrong = [
    ...round.complaints,
    ...(round.state === reference.state ? [] : [`It ended as ${round.state}`]),
    ...lost.map((line) => `Lost: ${line}`),
    ...extra.map((line) => `Extra: ${line}`),
  ];
  console.log(
    `${title}: ${round.state} in ${Math.round(round.seconds)} s, with ${round.faults.length} faults, ` +
      `${round.timeouts} timeouts and ${round.retried} dead letters retried; ` +
      `${round.catalog.length} rows, ${lost.length} lost, ${extra.length} extra`,
  );
  for (const line of wrong.slice(0, MAX_SHOWN)) console.log(`  ${line}`);
  return wrong.length === 0;
}

const command = new Command('npm run chaos --')
  .description(
    'Loads a folder again and again while it kills, freezes and stops ETLs, the leader and PostgreSQL, ' +
      'and compares each catalog with that of an undisturbed load. Then it loads random trees ' +
      'amid random mishaps, and checks each verdict against what it made. Last, it cuts the links ' +
      'between test hosts in network namespaces, and promotes a standby. It signals only what it started.',
  )
  .option('--folder <path>', 'what to load; it must not change meanwhile', DEPENDENCIES)
  .option('--faults <count>', 'how many faults', wholeNumber, 100)
  .option('--pgbouncer <program>', 'connect everything through this PgBouncer, in transaction mode')
  .option('--seeds <count>', 'how many random trees', wholeNumber, 200)
  .option('--first-seed <number>', 'the seed to start from', wholeNumber, 1)
  .option('--failovers <count>', 'how many seeds on test hosts', wholeNumber, 6)
  .option('--async-standby', 'on the test hosts, promote an asynchronous standby that is behind')
  .addOption(
    new Option('--only <part>', 'run one part alone').choices(['faults', 'seeds', 'hosts']),
  )
  .parse();
const options = command.opts<{
  folder: string;
  faults: number;
  pgbouncer?: string;
  seeds: number;
  firstSeed: number;
  failovers: number;
  asyncStandby?: true;
  only?: string;
}>();
if (process.platform !== 'linux') command.error('The chaos run needs Linux.');
const onHosts = (): Promise<boolean | undefined> =>
  runHosts(options.firstSeed, options.failovers, !options.asyncStandby);
if (options.only === 'hosts') process.exit((await onHosts()) ? 0 : 1);

const folder = await realpath(options.folder).catch(() =>
  command.error(`There is no ${options.folder}.`),
);

const home = await mkdtemp(join(tmpdir(), 'les-chaos-'));
// Under root, PostgreSQL runs as another user, who must be able to reach its folder.
await chmod(home, 0o711);
const postgres = await startPostgres(join(home, 'postgres'));
// The server is in a process group of its own, so a crash would leave it behind.
process.once('exit', () => postgres.pid && process.kill(postgres.pid, 'SIGINT'));
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(130));
const logFile = join(home, 'les.log');
const log = openSync(logFile, 'a');

const newLab = (): Lab =>
  new Lab({ postgres, home, scale: 1, round: 0, tree: folder, launchOptions: async () => ({}) });

async function runFaults(): Promise<boolean> {
  console.log(`Loading ${folder} on ${cpus().length} × ${cpus()[0]?.model}. The log is ${logFile}`);
  const play = (faults: number): Promise<Round> =>
    newLab().use((lab) => playRound(lab, { folder, log, faults, pgbouncer: options.pgbouncer }));

  const reference = await play(0);
  let sound = report('Undisturbed', reference, reference);
  const faults: Fault[] = [];
  for (let number = 1; sound && faults.length < options.faults; number++) {
    const round = await play(options.faults - faults.length);
    sound = report(`Load ${number}`, round, reference);
    faults.push(...round.faults);
  }
  console.log(
    `\n${tableOf(faults)}\n\nThe machine's load average was ${loadavg()[1]!.toFixed(1)}.`,
  );
  console.log(
    sound ? `${faults.length} faults: nothing lost, nothing doubled.` : `Failed. See ${logFile}`,
  );
  return sound;
}

const faultsHeld = options.only === 'seeds' || (await runFaults());
const seedsHeld =
  options.only === 'faults' || (await runSeeds(newLab, options.firstSeed, options.seeds));
await postgres.close();
if (faultsHeld) await rm(home, { recursive: true, force: true });
const hostsHeld = options.only !== undefined || (await onHosts()) !== false;
process.exitCode = faultsHeld && seedsHeld && hostsHeld ? 0 : 1;
