import { accessSync, constants, statSync } from 'node:fs';
import native from 'node:path';

/** Windows runs only these without a shell. */
const WINDOWS_ENDINGS = ['.exe', '.com'];

function canRun(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The files that could be the program, in order. A name with no slash is looked for in the folders of `search`. */
export function placesOf(name: string, search: string, system = native): string[] {
  const isWindows = system.sep === '\\';
  const folders = search
    .split(system.delimiter)
    .map((folder) => (isWindows ? folder.replaceAll('"', '') : folder))
    .filter(Boolean);
  const paths = /[/\\]/.test(name)
    ? [system.resolve(name)]
    : folders.map((folder) => system.resolve(folder, name));
  if (!isWindows || WINDOWS_ENDINGS.includes(system.extname(name).toLowerCase())) return paths;
  return paths.flatMap((path) => WINDOWS_ENDINGS.map((ending) => path + ending));
}

/** The full path of the first of these programs that is there. */
export function findProgram(...names: string[]): string | undefined {
  return names.flatMap((name) => placesOf(name, process.env.PATH ?? '')).find(canRun);
}
