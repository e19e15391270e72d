import type { CommandEntry } from './command.js';

// What a command generates bears its name, which is how it is known again.

export const textNameOf = ({ name }: CommandEntry): string => `${name}.txt`;

export const outPrefixOf = ({ name, origin }: CommandEntry): string =>
  origin === 'generated' ? `${name}/` : '';

export const isGeneratedBy = (command: CommandEntry, childName: string): boolean =>
  childName === textNameOf(command) || childName.startsWith(`${command.name}/`);

/** Many programs go by the extension. Nothing else of a file's name reaches a command line. */
export function copyNameOf(path: string): string {
  return `contents${/\.[A-Za-z0-9]{1,10}$/.exec(path.slice(-11))?.[0] ?? ''}`;
}
