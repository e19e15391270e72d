import { CONTENT_TYPES, type ContentType } from '#etl';
import { didYouMean, UsageError } from '../process/usage-error.js';

/** `place` says where the name was given. */
export function contentTypeNamed(name: string, place: string): number {
  const names = Object.keys(CONTENT_TYPES) as ContentType[];
  const found = names.find((each) => each.toLowerCase() === name.toLowerCase().replace(/^\./, ''));
  if (found) return CONTENT_TYPES[found];
  throw new UsageError(`${place}: there is no type "${name}".${didYouMean(name, names)}`);
}
