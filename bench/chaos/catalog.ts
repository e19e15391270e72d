import { createHash } from 'node:crypto';
import type { Sql } from '#bus';
import { readContents, type Place } from '#catalog';

const withoutIds = (table: string): string =>
  `SELECT '${table}', les.file_path(file_id), to_jsonb(t) - 'id' - 'media_id' - 'file_id' FROM les.${table} t`;

/** Ids differ from one load to the next, so files are named by their paths. */
const FACTS = [
  `SELECT 'file', path, jsonb_build_array(les.file_path(parent_id), kind, size, md5, sha256,
     signature, origin, depth, type, remark) FROM les.file`,
  `SELECT 'words', path, jsonb_build_array(part, whole, md5(words::text))
   FROM les.file JOIN les.content_words USING (md5, sha256)`,
  `SELECT 'omission', coalesce(path, les.file_path(file_id)), jsonb_build_array(kind, etl, count, reason)
   FROM les.omission`,
  "SELECT 'dead letter', subject, to_jsonb(reason) FROM les.dead_letter",
  withoutIds('exif'),
  withoutIds('event'),
];

/** All that a load put in the catalog, one line for each row, from one snapshot. */
export async function readCatalog(sql: Sql): Promise<string[]> {
  const { rows } = await sql.query<{ line: string }>(
    `SELECT fact::text AS line FROM (${FACTS.join(' UNION ALL ')}) AS fact`,
  );
  return rows.map(({ line }) => line);
}

/** A line that comes twice where it should come once is `extra`. */
export function compare(expected: string[], actual: string[]): { lost: string[]; extra: string[] } {
  const surplus = new Map<string, number>();
  for (const line of actual) surplus.set(line, (surplus.get(line) ?? 0) + 1);
  for (const line of expected) surplus.set(line, (surplus.get(line) ?? 0) - 1);
  const linesWith = (sign: number): string[] =>
    [...surplus].flatMap(([line, count]) => Array<string>(Math.max(count * sign, 0)).fill(line));
  return { lost: linesWith(-1), extra: linesWith(1) };
}

/** Reads every content back from its depot, and returns the MD5s of those that are not what was stored. */
export async function damagedContents(sql: Sql): Promise<string[]> {
  const { rows } = await sql.query<Place & { md5: string; size: number }>(
    `SELECT md5, size::float8, depot_id AS "depotId", path AS "depotPath", depot_offset::float8 AS offset
     FROM les.content LEFT JOIN les.depot ON id = depot_id`,
  );
  const damaged: string[] = [];
  for (const row of rows) {
    const hash = createHash('md5');
    try {
      for await (const chunk of readContents(row, row.size)) hash.update(chunk);
    } catch {
      // What cannot be read to its end has the wrong MD5 too.
    }
    if (hash.digest('hex') !== row.md5) damaged.push(row.md5);
  }
  return damaged;
}
