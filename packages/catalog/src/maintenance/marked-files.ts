import { lstat, opendir, realpath } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import type { Sql } from '#bus';
import { DEPOT_EXTENSION } from '../depot-format.js';

/** Ends the name of a file that Delete Depots may delete. */
export const MARK = '.ToBeDeleted';

export interface MarkedFile {
  path: string;
  bytes: number;
  /** It is a depot that still holds contents, as after the database was restored from a backup. */
  needed: boolean;
}

export async function recordFolders(sql: Sql, folders: string[]): Promise<void> {
  await sql.query(
    `WITH old AS (DELETE FROM les.maintenance_folder WHERE path <> ALL($1))
     INSERT INTO les.maintenance_folder SELECT unnest($1::text[]) ON CONFLICT DO NOTHING`,
    [folders.map((folder) => resolve(folder))],
  );
}

export async function readFolders(sql: Sql): Promise<string[]> {
  const { rows } = await sql.query<{ path: string }>('SELECT path FROM les.maintenance_folder');
  return rows.map(({ path }) => path);
}

async function holdsContents(sql: Sql, name: string): Promise<boolean> {
  const id = name.slice(0, -(DEPOT_EXTENSION + MARK).length);
  if (!/^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/.test(id)) return false;
  const held = await sql.query('SELECT FROM les.content WHERE depot_id = $1 LIMIT 1', [id]);
  return held.rowCount > 0;
}

/** Regular files with the mark, at any depth. A link is neither followed nor listed. */
export async function* findMarkedFiles(sql: Sql, folders: string[]): AsyncGenerator<MarkedFile> {
  const real = await Promise.all(folders.map((folder) => realpath(folder).catch(() => [])));
  const roots = new Set(real.flat());

  async function* search(folder: string): AsyncGenerator<MarkedFile> {
    // The embedded database's folders may be closed to us, and come and go.
    for await (const entry of await opendir(folder).catch(() => [])) {
      const path = join(folder, entry.name);
      if (entry.isDirectory() && !roots.has(path)) yield* search(path);
      if (!entry.name.endsWith(MARK)) continue;
      const found = await lstat(path).catch(() => undefined);
      if (found?.isFile()) {
        yield { path, bytes: found.size, needed: await holdsContents(sql, entry.name) };
      }
    }
  }
  for (const root of roots) yield* search(root);
}
