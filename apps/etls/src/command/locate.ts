import { statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { findProgram } from '../common/programs/find.js';
import type { CommandEntry } from './command.js';

function faultOf(path: string): string {
  const found = statSync(path, { throwIfNoEntry: false });
  if (!found) return 'does not exist';
  return found.isFile() ? 'is not executable' : 'is not a file';
}

/** The full path of a command's program. Throws an error that names it if it cannot be run. */
export function locateProgram({ name, run: [program = ''], folder }: CommandEntry): string {
  const refuse = (why: string) => new Error(`The command ${name} cannot start: ${why}.`);
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    throw refuse(`there is no folder ${folder}`);
  if (process.platform === 'win32' && /\.(bat|cmd)$/i.test(program))
    throw refuse(`${program} is a batch file, which needs a shell. Put "cmd" and "/c" before it`);
  if (basename(program) === program) {
    const found = findProgram(program);
    if (found) return found;
    const hint = /\s/.test(program) ? '. Give each argument as an item of its own' : '';
    throw refuse(`the program "${program}" is not on the PATH${hint}`);
  }
  const path = resolve(folder, program);
  const found = findProgram(path);
  if (found) return found;
  throw refuse(`the program ${path} ${faultOf(path)}`);
}
