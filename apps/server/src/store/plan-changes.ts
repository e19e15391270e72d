import { storable, type Sql } from '#bus';

/** Tells each load in progress of a change to what it is owed, so that its report shows who made it. */
export async function recordPlanChange(sql: Sql, text: string, routeId?: number): Promise<void> {
  await sql.query(
    `INSERT INTO les.timeline (media_id, kind, text) SELECT id, 'plan-changed', $1 FROM les.media
     WHERE state IN ('loading', 'stalled') AND coalesce((record->>'routeId')::bigint = $2, true)`,
    [storable(text, 2000), routeId],
  );
}
