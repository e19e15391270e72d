/** The list of what a backup holds. It is written last, so a backup that has one is whole. */
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';

export const MANIFEST = 'backup.json';
export const FORMAT = 1;

/** With `/` between its parts, none of which can lead out of the folder. */
const name = z.string().regex(/^\w[\w.-]*(\/\w[\w.-]*)*$/);
const file = z.object({ name, size: z.number(), sha256: z.string() });
const manifest = z.object({
  format: z.literal(FORMAT),
  madeAt: z.string(),
  /** The embedded database's own files, or the output of pg_dump. */
  database: z.enum(['files', 'dump']),
  encoding: z.string(),
  folders: z.array(name),
  files: z.array(file),
  /** The depots that were already missing or cut short, by their paths then. */
  damaged: z.array(z.string()),
});

export type Entry = z.infer<typeof file>;
export type Manifest = z.infer<typeof manifest>;

export async function readManifest(folder: string): Promise<Manifest> {
  const path = join(folder, MANIFEST);
  if (!existsSync(folder)) throw new Error(`There is no backup at ${folder}.`);
  if (!existsSync(path))
    throw new Error(`${folder} has no ${MANIFEST}: it is no backup, or one that was cut short.`);
  const text = await readFile(path, 'utf8');
  let found: unknown;
  try {
    found = JSON.parse(text);
  } catch {
    found = undefined;
  }
  const format = (found as Partial<Manifest> | null | undefined)?.format;
  if (typeof format === 'number' && format > FORMAT)
    throw new Error(`The backup is of format ${format}; this Les reads format ${FORMAT}.`);
  const { data } = manifest.safeParse(found);
  if (!data) throw new Error(`${path} is damaged, or was cut short.`);
  return data;
}
