import type { Sql } from '#bus';
import type { Place } from '../depot-format.js';

/** Either slash, any case, and any folder above, since people unpack and pack these by hand. */
const ENTRY = /(?:^|[/\\])_content[/\\]\w\w[/\\]\w\w[/\\]([0-9a-f]{32})(?:\.[0-9a-f]{64})?$/i;

/** Give `sha256` only for the second of two different contents that share an MD5. */
export function tpifEntryName(md5: string, sha256?: string): string {
  return `_content/${md5.slice(0, 2)}/${md5.slice(2, 4)}/${md5}${sha256 ? `.${sha256}` : ''}`;
}

/** Undefined for an entry that is not a file's contents. */
export function md5OfTpifEntry(name: string): string | undefined {
  return ENTRY.exec(name)?.[1]!.toLowerCase();
}

export interface HeldContents {
  md5: string;
  sha256: string;
  size: number;
  /** Null when they are known to be missing. */
  place: Place | null;
  /** The path of one file that has them. */
  path: string;
}

/** Those of the contents with these MD5s that a file of one of the media has, in order of MD5. */
export async function findHeldContents(
  sql: Sql,
  mediaIds: string[],
  md5s: string[],
): Promise<HeldContents[]> {
  const { rows } = await sql.query<HeldContents>(
    `SELECT c.md5, c.sha256, c.size::float8, f.path,
            (SELECT json_build_object('depotId', id, 'depotPath', path, 'offset', c.depot_offset)
             FROM les.depot WHERE id = c.depot_id) AS place
     FROM les.content c CROSS JOIN LATERAL (
       SELECT path FROM les.file
       WHERE md5 = c.md5 AND sha256 = c.sha256 AND media_id = ANY($1::uuid[]) LIMIT 1) f
     WHERE c.md5 = ANY($2::text[]) ORDER BY c.md5, c.sha256`,
    [mediaIds, md5s],
  );
  return rows;
}

/** The distinct MD5s of these media's files, in order, a page at a time. */
export async function* md5sOfMedia(sql: Sql, mediaIds: string[]): AsyncGenerator<string[]> {
  for (let after = ''; ;) {
    const { rows } = await sql.query<{ md5: string }>(
      `SELECT DISTINCT md5 FROM les.file WHERE media_id = ANY($1::uuid[]) AND md5 > $2
       ORDER BY md5 LIMIT 5000`,
      [mediaIds, after],
    );
    if (rows.length === 0) return;
    yield rows.map(({ md5 }) => md5);
    after = rows.at(-1)!.md5;
  }
}
