import { InvalidArgumentError, type Command } from 'commander';
import { findBus } from '../../services/bus-settings.js';
import { checkAddress } from '../../services/check-address.js';
import { addSettings, BUS, CLIENT, DATABASE, LOG, settingsOf } from '../../settings/index.js';
import { duration } from '../../settings/values.js';
import { listenForStop } from '../../process/stop-signal.js';
import { reasonOf } from '../../process/terminal.js';

const FILTERS = {
  queue: 'only messages of this queue',
  kind: 'only this kind, such as file, status or status.ping',
  category: 'only data, status or internal',
  media: 'only this media, by name or GUID',
  etl: 'only status messages from this ETL, by name or GUID',
};

const ABOUT_FILTERS = `
A filter may be repeated, ignores case, and may hold * and ?. Les shows the
status queue as it reads it; any other queue needs "les tap install QUEUE".`;

function whole(least: number, most: number): (given: string) => number {
  return (given) => {
    if (/^\d+$/.test(given) && Number(given) >= least && Number(given) <= most)
      return Number(given);
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };
}

function milliseconds(given: string): number {
  try {
    return duration().read(given, '.');
  } catch (error) {
    throw new InvalidArgumentError(`It ${reasonOf(error)}.`);
  }
}

function speed(given: string): number {
  const times = /^max$/i.test(given) ? Infinity : Number(given.replace(/[x×]$/i, ''));
  if (times >= 0.01) return times;
  throw new InvalidArgumentError('It must be max, or a number from 0.01 up, such as 0.5 or 60.');
}

export function addTap(program: Command): void {
  const tap = program.command('tap').description('copy the rows of chosen queues, for watching');
  const install = tap
    .command('install')
    .description('put a trigger on each queue that copies the rows inserted into it')
    .argument('[queue...]', 'a name, which may hold * and ? (default: the status queue)')
    .option('--capacity <rows>', 'how many unread rows to hold (default: 100000)', whole(100, 1e7));
  const remove = tap
    .command('remove')
    .description('take the trigger off each queue')
    .argument('[queue...]', 'a name, which may hold * and ? (default: the status queue)');
  const list = tap.command('list').description('show the taps, and what each has dropped');
  for (const command of [install, remove, list]) {
    addSettings(command.option('--json', 'print JSON'), DATABASE, BUS).action(async () => {
      const settings = await findBus(settingsOf(command));
      const { runTap } = await import('../tap/tap.js');
      await runTap(settings, command.name(), command.args, command.opts());
    });
  }
}

export function addWatch(program: Command): void {
  const command = program.command('watch').description('print messages as they pass');
  for (const [name, help] of Object.entries(FILTERS))
    command.option(`--${name} <pattern>`, help, (one, all: string[] = []) => [...all, one]);
  command
    .option('--count <n>', 'stop after this many', whole(1, Number.MAX_SAFE_INTEGER))
    .option('--json', 'print JSON Lines, which make a message file')
    .addHelpText('after', ABOUT_FILTERS);
  addSettings(command, CLIENT).action(async ({ queue, kind, category, media, etl, ...how }) => {
    const stop = listenForStop(5000).signal;
    const { watch } = await import('./watch.js');
    await watch(settingsOf(command), { queue, kind, category, media, etl }, how, stop);
  });
}

export function addRecord(program: Command): void {
  const command = program
    .command('record')
    .description('save the messages, and all else that Les decides from, for "les replay"')
    .argument('<file>', 'where to write; - is standard output')
    .option(
      '--duration <time>',
      'stop after this long, such as 12h (default: at Ctrl-C)',
      milliseconds,
    )
    .option('--append', 'add to a recording that exists');
  addSettings(command, CLIENT).action(async (path: string, how) => {
    const stop = listenForStop(10_000).signal;
    const { record } = await import('../record/record.js');
    await record(settingsOf(command), path, how, stop);
  });
}

export function addReplay(program: Command): void {
  const command = program
    .command('replay')
    .description("play a recording in a scratch Les, on the recording's clock")
    .argument('<file>', 'what "les record" wrote; - is standard input')
    .option('--speed <times>', 'such as 0.5, 60 or max', speed, 1)
    .option('--exit', 'stop at the end, instead of keeping the dashboard up')
    .option('--json', 'print JSON Lines');
  const server = { heading: 'Server', keys: ['port', 'host', 'basePath', 'token'] as const };
  addSettings(command, { ...server, keys: [...server.keys] }, LOG).action(
    async (path: string, how) => {
      const given = settingsOf(command);
      // The usual port is most likely taken by the Les that was recorded.
      const settings =
        command.getOptionValueSource('port') === 'cli' ? given : { ...given, port: 0 };
      await checkAddress(settings);
      const stop = listenForStop(20_000).signal;
      const { replay } = await import('../replay/replay.js');
      await replay(settings, path, how, stop);
    },
  );
}
