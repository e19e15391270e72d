import { distance } from 'fastest-levenshtein';

/** The command was asked for wrongly, as opposed to having failed. It exits with 2. */
export class UsageError extends Error {}

const squash = (name: string) => name.toLowerCase().replace(/[-_ ]/g, '');

/** " Did you mean …?", with the known name that is most like the one given. */
export function didYouMean(given: string, known: readonly string[]): string {
  const word = squash(given);
  const gap = (name: string) =>
    distance(word, squash(name)) / Math.max(word.length, squash(name).length);
  const [nearest] = known.toSorted((a, b) => gap(a) - gap(b));
  return nearest === undefined ? '' : ` Did you mean "${nearest}"?`;
}
