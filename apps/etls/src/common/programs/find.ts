import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';

/** Windows runs only these without a shell. */
const ENDINGS = process.platform === 'win32' ? ['.exe', '.com', ''] : [''];

function canRun(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The full path of the first of these programs that is there. A name with no slash is looked for on the PATH. */
export function findProgram(...names: string[]): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return names
    .flatMap((name) =>
      /[/\\]/.test(name) ? [resolve(name)] : folders.map((folder) => resolve(folder, name)),
    )
    .flatMap((path) => ENDINGS.map((ending) => path + ending))
    .find(canRun);
}
