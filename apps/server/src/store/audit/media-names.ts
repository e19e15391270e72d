import type { Sql } from '#bus';
import type { Entry } from './entry.js';

const GUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

/** An entry outlives its media and that media's name, so it keeps the name as it was at the time. */
export async function mediaNamesIn(sql: Sql, target: Entry['target']): Promise<Entry['target']> {
  const ids = [target.id, target.mediaId, target.mediaIds]
    .flat()
    .filter((id) => typeof id === 'string' && GUID.test(id));
  if (ids.length === 0) return {};
  const { rows } = await sql.query<{ name: string }>(
    'SELECT name FROM les.media WHERE id = ANY($1) AND name IS NOT NULL ORDER BY name',
    [ids],
  );
  if (rows.length === 0) return {};
  const names = rows.map(({ name }) => name);
  return target.mediaIds ? { mediaNames: names } : { mediaName: names[0] };
}
