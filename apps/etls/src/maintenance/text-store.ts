import type { Sql } from '#bus';
import { CONTENT_TYPES } from '#etl';
import { TEXT_FORMATS } from '../text-formats.js';

export async function countTextFiles(sql: Sql, mediaIds: string[]): Promise<number> {
  const { rows } = await sql.query<{ count: number }>(
    'SELECT count(*)::float8 FROM les.file WHERE media_id = ANY($1) AND type = ANY($2)',
    [mediaIds, TEXT_FORMATS.map((name) => CONTENT_TYPES[name])],
  );
  return rows[0]!.count;
}
