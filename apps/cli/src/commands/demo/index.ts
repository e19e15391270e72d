import { Option, type Command } from '@commander-js/extra-typings';
import { listenForStop } from '../../process/stop-signal.js';
import { UsageError } from '../../process/usage-error.js';
import { checkAddress } from '../../services/check-address.js';
import { addSettings, parsedAs, resolveFor, type Settings } from '../../settings/index.js';
import { SETTING_KEYS, SETTINGS, type SettingKey } from '../../settings/table.js';
import { duration, wholeNumber } from '../../settings/values.js';
import type { LabSize } from './lab.js';
import { FEWEST_PROCESSES } from './pipeline.js';

/** No other setting is read, so that a simulation never reaches a real bus or a real pager. */
const KEPT: SettingKey[] = ['port', 'host', 'basePath', 'token', 'logLevel', 'logFormat'];

const USUAL_LOADING = 9;
/** Short, so that the process which hangs is soon seen to time out. */
const TIMEOUT_IN_BATCHES = 6;
const SHORTEST_TIMEOUT_MS = 3000;

function count<Flag extends string>(flag: Flag, about: string, least: number) {
  const parse = parsedAs(flag, wholeNumber(least, 5000));
  return new Option(`${flag} <number>` as const, about).argParser(parse);
}

export function addDemo(program: Command): void {
  const command = program
    .command('demo')
    .description('show the dashboard on a simulated lab, with a scratch database')
    .option(
      '--third-party',
      'a small lab of ETLs that are not on the kit, each counting in its own way',
    )
    .addOption(count('--etl-processes', 'how many ETL processes', FEWEST_PROCESSES).default(240))
    .addOption(count('--media', 'how many loads start at once', 3).default(48))
    .addOption(count('--loading', `how many are kept under way (default: ${USUAL_LOADING})`, 3))
    .addOption(
      new Option('--batch-time <duration>', 'how long a process spends on a batch')
        .argParser(parsedAs('--batch-time', duration(100)))
        .default(5000, '5s'),
    );
  addSettings(command, { heading: 'Server', keys: KEPT }).action(async (options) => {
    const { etlProcesses, media, batchTime, loading = Math.min(media, USUAL_LOADING) } = options;
    if (loading > media) throw new UsageError(`--loading cannot be more than --media (${media}).`);
    const size: LabSize = { etlProcesses, media, loading, batchTime };

    const { settings: given, sources } = resolveFor(command);
    const settings = Object.fromEntries(
      SETTING_KEYS.map((key) => [key, KEPT.includes(key) ? given[key] : SETTINGS[key].fallback]),
    ) as Settings;
    // A line for each simulated load would push the link off the screen.
    if (sources.logLevel === 'default') settings.logLevel = 'error';
    settings.etlTimeout = Math.max(batchTime * TIMEOUT_IN_BATCHES, SHORTEST_TIMEOUT_MS);
    await checkAddress(settings);
    const stop = listenForStop(60_000).signal;
    const { demo } = await import('./demo.js');
    await demo(settings, { ...size, thirdParty: options.thirdParty }, stop);
  });
}
