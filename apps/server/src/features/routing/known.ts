/** The routes and the type names that are shown, from the bus and from the names database. */
import {
  describeRoutes,
  isOwnQueue,
  type Bus,
  type DescribedRoute,
  type Route,
  type Sql,
} from '#bus';
import { CONTENT_TYPES } from '#catalog';
import { DEFAULT_FILE_TYPES } from '#codec';
import type { FileType } from '#contract';
import type { Context } from '../../context/index.js';
import { hasRoutes, readCopy } from '../../store/index.js';

const padded = (number: number): string => String(number).padStart(10, '0');
export const keyOf = ({ routeId, fileType, queue }: Route): string =>
  padded(routeId) + padded(fileType) + queue;

export async function knownRoutes(
  bus: Bus,
  sql: Sql,
): Promise<(DescribedRoute & { readOnly?: true })[]> {
  const own = (await hasRoutes(bus, sql)) ? await describeRoutes(bus, sql) : [];
  const keys = new Set(own.map(keyOf));
  const theirs = (await readCopy(sql, 'their routes')).filter((route) => !keys.has(keyOf(route)));
  return [
    ...own,
    ...theirs.map((route) => ({ ...route, selector: null, etl: null, readOnly: true as const })),
  ];
}

/** Another maker's numbers are not ours, but for type 42 and those that a setting gives. */
export async function knownTypes({ bus, options }: Context, sql: Sql): Promise<FileType[]> {
  const ours = Object.entries({ ...bus.codec.fileTypes, ...CONTENT_TYPES }).map(
    ([name, number]) => ({ name, number }),
  );
  if (!options.observe && !options.namesUrl && (await isOwnQueue(bus, sql, bus.statusQueue)))
    return ours;
  const theirs = await readCopy(sql, 'their types');
  const guessed: Record<string, number> = { ...DEFAULT_FILE_TYPES, ...CONTENT_TYPES };
  const certain = ours
    .filter(({ name, number }) => name === 'mediaComplete' || number !== guessed[name])
    .filter(({ number }) => !theirs.some((type) => type.number === number));
  return [...theirs, ...certain];
}
