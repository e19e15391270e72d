import { basename, dirname } from 'node:path';
import { Series } from '../common/part-names.js';
import { locationOf } from './location.js';
import { openFolder } from './reach.js';

/** The names of the files beside `path` that continue it, if it is the first part of several. */
export function otherParts(path: string): string[] {
  const own = basename(path);
  const series = Series.of(own).find(({ number }) => number <= 1);
  if (!series) return [];
  const names = new Map<number, string>();
  try {
    const folder = openFolder(locationOf(dirname(path)));
    try {
      for (let entry; (entry = folder.readSync());) {
        const number = entry.isDirectory() ? undefined : series.numberOf(entry.name);
        if (number !== undefined) names.set(number, entry.name);
      }
    } finally {
      folder.closeSync();
    }
  } catch {
    // The file may be readable in a folder that is not. Whoever opens it reports what is missing.
    return [];
  }
  const { run, strays } = series.arrange(names.set(series.number, own));
  return [...run, ...strays].filter((name) => name !== own);
}
