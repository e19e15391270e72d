import { statSync } from 'node:fs';
import jsonc from 'jsonc-parser';
import { unlessSecret } from '../process/secrets.js';
import { didYouMean, UsageError } from '../process/usage-error.js';
import { readSmallFile } from './small-file.js';
import { flagOf, SETTING_KEYS, type SettingKey } from './table.js';

/** JSON opens with an ASCII character, so even without a byte-order mark a zero shows UTF-16. */
function encodingOf([first, second]: Buffer): string {
  if (first === 0xfe || first === 0) return 'utf-16be';
  return first === 0xff || second === 0 ? 'utf-16le' : 'utf-8';
}

export function decodeText(bytes: Buffer): string {
  // Old DOS editors end a file with Ctrl-Z.
  return new TextDecoder(encodingOf(bytes)).decode(bytes).replace(/\cZ\s*$/, '');
}

function readText(file: string): string {
  const found = statSync(file, { throwIfNoEntry: false });
  if (!found) throw new UsageError(`The settings file ${file} does not exist.`);
  if (found.isDirectory()) throw new UsageError(`The settings file ${file} is a folder.`);
  try {
    return decodeText(readSmallFile(file));
  } catch (error) {
    if (error instanceof RangeError)
      throw new UsageError(`The settings file ${file} is over 1 MB.`);
    throw error;
  }
}

function describeParseError({ error }: jsonc.ParseError): string {
  const name = jsonc.printParseErrorCode(error);
  if (name === 'InvalidEscapeCharacter' || name === 'InvalidUnicode') {
    return 'a backslash must be written as \\\\ (or, in a path, as /)';
  }
  if (name === 'InvalidSymbol') return 'names and text must be in straight double quotes';
  return name.replace(/\B[A-Z]/g, ' $&').toLowerCase();
}

/** What a settings file gives, unchecked, with the place where it gives it. */
export function readSettingsFile(file: string): Map<SettingKey, { given: unknown; at: string }> {
  const text = readText(file);
  const placeOf = (offset: number) =>
    `${file}, line ${text.slice(0, offset).split(/\r\n?|\n/).length}`;
  const refuse = (offset: number, why: string) => new UsageError(`${placeOf(offset)}: ${why}`);

  const errors: jsonc.ParseError[] = [];
  const root = jsonc.parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  if (errors[0]) throw refuse(errors[0].offset, `${describeParseError(errors[0])}.`);
  if (root && root.type !== 'object') throw refuse(root.offset, 'settings go between { and }.');

  const found = new Map<SettingKey, { given: unknown; at: string }>();
  for (const { children, offset } of root?.children ?? []) {
    const [name, given] = children!.map(jsonc.getNodeValue) as [string, unknown];
    const key = SETTING_KEYS.find((known) => known === name || flagOf(known) === `--${name}`);
    if (!key)
      throw refuse(
        offset,
        `there is no setting "${unlessSecret(name)}".${didYouMean(name, SETTING_KEYS)}`,
      );
    if (key === 'config') throw refuse(offset, 'one settings file cannot name another.');
    if (found.has(key)) throw refuse(offset, `"${name}" is set twice.`);
    // Which code page was meant cannot be known. In a comment it does not matter.
    if (JSON.stringify(given).includes('\ufffd')) {
      throw refuse(offset, `"${name}" holds text that is not UTF-8. Save the file as UTF-8.`);
    }
    found.set(key, { given, at: placeOf(offset) });
  }
  return found;
}
