import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** A folder for each release, with what that release wrote. Its files are never edited. */
export const FIXTURES = fileURLToPath(new URL('fixtures', import.meta.url));
/** Stands in the database for the folder that the depots are in. */
export const DEPOT_FOLDER = '/data/depots';

export const releases = (): string[] => readdirSync(FIXTURES);

export function readJson(release: string, name: string) {
  return JSON.parse(readFileSync(join(FIXTURES, release, name), 'utf8'));
}
