import type { CommandEntry } from '#etls';
import { listOf, objectOf } from './collections.js';
import { isModulePath } from './etl-names.js';
import * as is from './values.js';

/** An entry of `commands`. Its types are still names. */
export type CommandSetting = Omit<CommandEntry, 'fileTypes' | 'opens'> & {
  fileTypes: string[];
  opens: string[];
};

const PLACEHOLDER = /\{(file|out)\}/;

/** It names a queue too, which PostgreSQL cuts at 63 bytes. */
const name: is.ValueType<string> = {
  placeholder: 'name',
  read(given, relativeTo) {
    const value = is.text('name', 'a name', /^\P{Cc}+$/u).read(given, relativeTo);
    if (Buffer.byteLength(value) <= 63 && !isModulePath(value)) return value;
    throw is.mustBe('up to 63 bytes, with no slash and no ending such as .js', given);
  },
};

/** Arguments are kept exactly, spaces and all. */
const run: is.ValueType<string[]> = {
  placeholder: 'json',
  read(given) {
    const isArgument = (arg: unknown) =>
      typeof arg === 'number' || (typeof arg === 'string' && !arg.includes('\0'));
    if (!Array.isArray(given) || !given[0] || !given.every(isArgument))
      throw is.mustBe('a list of a program and its arguments, as in ["md5sum", "{file}"]', given);
    const args = given.map(String);
    if (PLACEHOLDER.test(args[0]!)) throw is.mustBe('a list that starts with a program', given);
    return args;
  },
};

function atLeastOne<T>(item: is.ValueType<T>): is.ValueType<T[]> {
  const list = listOf(item);
  return {
    ...list,
    read(given, relativeTo) {
      const items = list.read(given, relativeTo);
      if (items.length > 0) return items;
      throw new Error('must not be empty.');
    },
  };
}

export const COMMAND_FIELDS = {
  name,
  stage: is.wholeNumber(1, 255),
  fileTypes: atLeastOne(is.text('type')),
  run,
  output: is.oneOf('ignore', 'text', 'json', 'tags'),
  origin: is.oneOf('expanded', 'carved', 'generated'),
  opens: listOf(is.text('type')),
  successCodes: atLeastOne(is.wholeNumber(0, 2 ** 32 - 1)),
  timeLimit: is.duration(),
  stays: is.onOrOff,
  folder: is.path,
};

function checkStaying({ run, output, successCodes }: CommandSetting): void {
  if (run.some((arg) => PLACEHOLDER.test(arg)))
    throw new Error('stays, so it gets "file" and "out" in each request, not as arguments.');
  if (output === 'text' || output === 'tags' || successCodes.join() !== '0')
    throw new Error('stays, so it replies in JSON and takes no output or success codes.');
}

export const command: is.ValueType<CommandSetting> = {
  ...objectOf<CommandSetting>(COMMAND_FIELDS),
  read(given, relativeTo) {
    const entry = objectOf<CommandSetting>(COMMAND_FIELDS, {
      output: 'ignore',
      origin: 'expanded',
      opens: [],
      successCodes: [0],
      timeLimit: 600_000,
      stays: false,
      folder: relativeTo,
    }).read(given, relativeTo);
    if (entry.stays) checkStaying(entry);
    return entry;
  },
};

const list = listOf(command, '\n');

export const commands: is.ValueType<CommandSetting[]> = {
  ...list,
  read(given, relativeTo) {
    const all = list.read(given, relativeTo);
    const twice = all.find((one, index) => all.findIndex(({ name }) => name === one.name) < index);
    if (twice) throw new Error(`has two called "${twice.name}".`);
    return all;
  },
};
