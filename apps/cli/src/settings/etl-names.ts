import { mapOf } from './collections.js';
import { path, type ValueType } from './values.js';

/** Of one ETL, under `les up`. */
export const MOST_PROCESSES = 64;

export const isModulePath = (nameOrPath: string): boolean => /[/\\]|\.[cm]?[jt]s$/.test(nameOrPath);

/** Values by the name of a built-in ETL or the path of a module, which is read like any other path. */
export function byEtl<T>(item: ValueType<T>): ValueType<Record<string, T>> {
  const map = mapOf(item);
  return {
    ...map,
    read: (given, relativeTo) =>
      Object.fromEntries(
        Object.entries(map.read(given, relativeTo)).map(([etl, value]) => [
          isModulePath(etl) ? path.read(etl, relativeTo) : etl,
          value,
        ]),
      ),
  };
}
