import { mapOf, Repeated } from './collections.js';
import { url, type ValueType } from './values.js';

const urls = mapOf(url('postgres', 'postgresql'));

/** Text is one `name=url` a line, since a URL may hold commas between its hosts. */
function entriesIn(given: unknown): [string, unknown][] {
  if (given instanceof Repeated) return given.values.flatMap(entriesIn);
  if (typeof given !== 'string') return Object.entries(given as object);
  if (given.trim().startsWith('{')) return Object.entries(JSON.parse(given) as object);
  return given
    .split('\n')
    .filter((line) => line.trim())
    .map((line) => {
      const [name = '', ...rest] = line.split('=');
      return [name.trim(), rest.join('=')];
    });
}

/** An error never repeats what was given, which may hold a password. */
export const secondBuses: ValueType<Record<string, string>> = {
  ...urls,
  read(given, relativeTo) {
    try {
      const entries = entriesIn(given);
      if (entries.every(([name]) => /^\w[\w.-]{0,55}$/.test(name)))
        return urls.read(Object.fromEntries(entries), relativeTo);
    } catch {
      // Reported below.
    }
    throw new Error(
      'must give each bus a plain name and a URL, as in archive=postgres://host/database',
    );
  },
};
