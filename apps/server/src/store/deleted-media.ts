import type { Sql } from '#bus';

/** A media that was loaded again is no longer deleted, unless a new deletion has just begun. */
export async function forgetDeletions(
  sql: Sql,
  timeline: { mediaId: string; kind: string }[],
): Promise<void> {
  const revived = timeline.filter(({ kind }) => kind === 'revived').map(({ mediaId }) => mediaId);
  if (revived.length === 0) return;
  await sql.query('DELETE FROM les.deleted_media WHERE media_id = ANY($1) AND NOT erasing', [
    revived,
  ]);
}
