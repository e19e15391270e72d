import { InvalidArgumentError, type Command } from '@commander-js/extra-typings';
import { listenForStop } from '../../process/stop-signal.js';
import { checkAddress } from '../../services/check-address.js';
import { addSettings, LOG, settingsOf, type SettingGroup } from '../../settings/index.js';

function speed(given: string): number {
  const times = /^max$/i.test(given) ? Infinity : Number(given.replace(/[x×]$/i, ''));
  if (times >= 0.01) return times;
  throw new InvalidArgumentError('It must be max, or a number from 0.01 up, such as 0.5 or 60.');
}

export function addReplay(program: Command): void {
  const command = program
    .command('replay')
    .description("play a recording in a scratch Les, on the recording's clock")
    .argument('<file>', 'what "les record" wrote; - is standard input')
    .option('--speed <times>', 'such as 0.5, 60 or max', speed, 1)
    .option('--exit', 'stop at the end, instead of keeping the dashboard up')
    .option('--json', 'print JSON Lines');
  const server: SettingGroup = { heading: 'Server', keys: ['port', 'host', 'basePath', 'token'] };
  addSettings(command, server, LOG).action(async (path, flags) => {
    const given = settingsOf(command);
    // The usual port is most likely taken by the Les that was recorded.
    const settings = command.getOptionValueSource('port') === 'cli' ? given : { ...given, port: 0 };
    await checkAddress(settings);
    const stop = listenForStop(20_000).signal;
    const { replay } = await import('./replay.js');
    await replay(settings, path, flags, stop);
  });
}
