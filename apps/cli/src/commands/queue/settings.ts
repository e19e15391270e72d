import type { Command } from '@commander-js/extra-typings';
import type { QueueSettings, SettingsRule } from '#contract';
import { addClientFlags, listing, withLes } from '../../client/action.js';
import { UsageError } from '../../process/usage-error.js';
import { shown } from '../../settings/collections.js';
import { parsedAs } from '../../settings/index.js';
import { duration, oneOf, wholeNumber, type ValueType } from '../../settings/values.js';

function orNone(type: ValueType<number>): ValueType<number | null> {
  return {
    placeholder: `${type.placeholder}|none`,
    read: (given, relativeTo) =>
      /^none$/i.test(String(given)) ? null : type.read(given, relativeTo),
    show: (value) => (value === null ? 'none' : shown(type, value)),
  };
}

const amount = orNone(wholeNumber(1, 2 ** 31 - 1));

const FLAGS: Record<keyof QueueSettings, [flag: string, type: ValueType<unknown>, about: string]> =
  {
    maxLength: ['--max-length', amount, 'how many messages may wait'],
    whenFull: ['--when-full', oneOf('wait', 'refuse'), 'what happens to a sender at that length'],
    tries: [
      '--tries',
      wholeNumber(1, 1000),
      'how often a message may fail before it is a dead letter',
    ],
    expireAfterMs: [
      '--expire-after',
      orNone(duration(100)),
      'how long it may wait before it is one',
    ],
    retryAfterMs: [
      '--retry-after',
      orNone(duration(1)),
      'how long it waits after its handler first throws',
    ],
    highWater: ['--high-water', amount, 'the depth at which the queue is congested'],
    lowWater: ['--low-water', amount, 'the depth below which it no longer is'],
    prefetch: ['--prefetch', amount, 'the most messages that one process holds'],
  };
const KEYS = Object.keys(FLAGS) as (keyof QueueSettings)[];

function asFlags({ settings }: SettingsRule): string {
  const given = KEYS.filter((key) => key in settings);
  return given
    .map((key) => `${FLAGS[key][0]} ${String(shown(FLAGS[key][1], settings[key]))}`)
    .join(' ');
}

export function addQueueSettings(parent: Command): void {
  const show = parent
    .command('settings [queue]')
    .description('list every rule, or the settings in force for one queue');
  addClientFlags(show).action(
    withLes(async ({ les, routes }, queue) => {
      if (queue === undefined) {
        const { items } = await les.call(routes.listQueueSettings);
        return listing(items, 'Every queue has the default settings.', {
          PATTERN: ({ pattern }) => pattern,
          SETTINGS: asFlags,
        });
      }
      const value = await les.call(routes.getQueueSettings, { params: { queue } });
      const { text } = listing(KEYS, null, {
        SETTING: (key) => FLAGS[key][0].slice(2),
        VALUE: (key) => String(shown(FLAGS[key][1], value.settings[key])),
        FROM: (key) =>
          value.rules.find(({ settings }) => settings[key] === value.settings[key])?.pattern ??
          'default',
      });
      return { value, text };
    }),
  );

  const set = parent
    .command('set <pattern>')
    .description('change settings for a name, in which * and ? are wildcards');
  const body: Partial<QueueSettings> = {};
  for (const key of KEYS) {
    const [flag, type, about] = FLAGS[key];
    const read = parsedAs(flag, type);
    // Kept aside, because the parser of flags would turn a null into an empty string.
    set.option(`${flag} <${type.placeholder}>`, about, (text) =>
      Object.assign(body, { [key]: read(text) }),
    );
  }
  addClientFlags(set).action(
    withLes(async ({ les, routes }, pattern) => {
      if (Object.keys(body).length === 0)
        throw new UsageError('Give at least one setting, such as --tries 5.');
      const rule = await les.call(routes.changeQueueSettings, { params: { pattern }, body });
      return { value: rule, text: `${pattern}: ${asFlags(rule)}` };
    }),
  );

  const unset = parent
    .command('unset <pattern>')
    .description("remove a name's or a wildcard's settings");
  addClientFlags(unset).action(
    withLes(async ({ les, routes }, pattern) => {
      await les.call(routes.removeQueueSettings, { params: { pattern } });
      return { value: { pattern }, text: `Removed the settings of ${pattern}.` };
    }),
  );
}
