import { storable, type Sql } from '#bus';
import type { Alert, AlertKind, Page, Parsed, routes } from '#contract';
import { ALERT_COLUMNS, pageBySeq, readCursor, SILENCED_UNTIL } from '../../../store/index.js';

const CLEARED_KEPT = 10_000;

/** Something that is wrong, as it is seen now. */
export type Cause = Pick<Alert, 'kind' | 'subject' | 'severity' | 'title' | 'detail'> &
  Partial<Pick<Alert, 'count' | 'queue' | 'mediaId'>>;

const FIELDS = 'kind, subject, severity, title, detail, count, queue, media_id';
const GIVEN = `json_to_recordset($1) AS c (kind text, subject text, severity text, title text,
  detail text, count float8, queue text, "mediaId" uuid)`;

function asJson(causes: Cause[]): string {
  return JSON.stringify(
    causes.map(({ title, detail, count = 1, ...rest }) => ({
      ...rest,
      count,
      title: storable(title, 400),
      detail: storable(detail, 2000),
    })),
  );
}

/** Opens an alert for each cause that has none, and brings the others' words up to date. */
export async function raise(sql: Sql, causes: Cause[]): Promise<void> {
  if (causes.length === 0) return;
  // Updating apart from inserting keeps an alert that stays open from using up numbers.
  await sql.query(
    `WITH refreshed AS (
       UPDATE les.alert a SET title = c.title, detail = c.detail, count = c.count,
         media_id = c."mediaId", known_count = least(known_count, c.count)
       FROM ${GIVEN} WHERE (a.kind, a.subject) = (c.kind, c.subject) AND cleared_at IS NULL
         AND (a.title, a.detail, a.count, a.media_id) IS DISTINCT FROM (c.title, c.detail, c.count, c."mediaId"))
     INSERT INTO les.alert (${FIELDS}) SELECT * FROM ${GIVEN} WHERE NOT EXISTS (
       SELECT FROM les.alert a WHERE (a.kind, a.subject) = (c.kind, c.subject) AND cleared_at IS NULL)
     ON CONFLICT DO NOTHING`,
    [asJson(causes)],
  );
}

/** For what is over as soon as it happens, such as the end of a load. */
export async function addCleared(sql: Sql, causes: Cause[]): Promise<void> {
  await sql.query(`INSERT INTO les.alert (${FIELDS}, cleared_at) SELECT *, now() FROM ${GIVEN}`, [
    asJson(causes),
  ]);
}

/** Opens alerts that no webhook and no log is told of. */
export async function addUntold(sql: Sql, causes: Cause[]): Promise<void> {
  if (causes.length === 0) return;
  await sql.query(`INSERT INTO les.alert (${FIELDS}, told) SELECT *, 'all' FROM ${GIVEN}`, [
    asJson(causes),
  ]);
}

export async function clearAbout(sql: Sql, kind: AlertKind, subjects: string[]): Promise<void> {
  await sql.query(
    'UPDATE les.alert SET cleared_at = now() WHERE kind = $1 AND subject = ANY($2) AND cleared_at IS NULL',
    [kind, subjects],
  );
}

export async function clear(sql: Sql, ids: string[]): Promise<void> {
  if (ids.length === 0) return;
  await sql.query(
    'UPDATE les.alert SET cleared_at = now() WHERE id = ANY($1) AND cleared_at IS NULL',
    [ids],
  );
}

export async function readAlert(sql: Sql, id: string): Promise<Alert | undefined> {
  const text = `SELECT ${ALERT_COLUMNS} FROM les.alert a WHERE id = $1`;
  return (await sql.query<Alert>(text, [id])).rows[0];
}

export async function listAlerts(
  sql: Sql,
  { limit, cursor, state, kind }: Parsed<typeof routes.listAlerts, 'query'>,
): Promise<Page<Alert>> {
  const { rows } = await sql.query<Alert & { seq: string }>(
    `SELECT seq, ${ALERT_COLUMNS} FROM les.alert a
     WHERE ($2::bigint IS NULL OR seq < $2) AND ($4::text IS NULL OR kind = $4)
       AND ($3::text IS NULL OR (cleared_at IS NULL) = ($3 = 'open'))
     ORDER BY seq DESC LIMIT $1`,
    [limit + 1, ...readCursor(cursor, 1), state, kind],
  );
  return pageBySeq(rows, limit);
}

/** Gives the titles of those that it changed. Nothing else would clear the errors of a load, so this does. */
export async function acknowledge(sql: Sql, ids: string[], by: string): Promise<string[]> {
  const { rows } = await sql.query<{ title: string }>(
    `UPDATE les.alert SET acknowledged_at = now(), acknowledged_by = $2, known_count = count, known_at = now(),
       cleared_at = CASE WHEN kind = 'load-errors' THEN now() END
     WHERE id = ANY($1) AND cleared_at IS NULL AND acknowledged_at IS NULL RETURNING title`,
    [ids, by],
  );
  return rows.map(({ title }) => title);
}

export async function unacknowledge(sql: Sql, kind: AlertKind, subjects: string[]): Promise<void> {
  if (subjects.length === 0) return;
  await sql.query(
    `UPDATE les.alert SET acknowledged_at = NULL, acknowledged_by = NULL
     WHERE kind = $1 AND subject = ANY($2) AND cleared_at IS NULL AND acknowledged_at IS NOT NULL`,
    [kind, subjects.map((subject) => storable(subject, 2000))],
  );
}

export async function fingerprintAlerts(sql: Sql): Promise<unknown> {
  const { rows } = await sql.query(
    `SELECT (SELECT max(seq) FROM les.alert),
            (SELECT md5(string_agg(id::text, '' ORDER BY id)) FROM les.silence WHERE until > now()) AS silences,
            md5(string_agg(concat(seq, title, detail, acknowledged_at), ',' ORDER BY seq))
     FROM les.alert WHERE cleared_at IS NULL`,
  );
  return rows;
}

export async function pruneAlerts(sql: Sql): Promise<void> {
  await sql.query(
    `DELETE FROM les.alert WHERE told = 'all' AND cleared_at IS NOT NULL
       AND seq <= (SELECT max(seq) FROM les.alert) - ${CLEARED_KEPT}`,
  );
  await sql.query('DELETE FROM les.silence WHERE until < now()');
}

/** An open alert that has grown is told again, but no more often than this. */
const REPEAT_AFTER_MS = 15 * 60_000;

/** Of `les.alert a`: there is something to tell. */
export const UNANNOUNCED = `told <> 'all' AND (cleared_at IS NOT NULL OR (${SILENCED_UNTIL} IS NULL AND (
  told = 'nothing' OR (count > known_count AND known_at < now() - interval '${REPEAT_AFTER_MS} ms'))))`;
