/**
 * An observer and a Les in charge may share a database, and so a store. What the observer infers must
 * never pass for what was decided: a load that it took for complete would miss its later stages. So it
 * first saves the store as it found it, and a Les that takes charge puts that back.
 */
import { addToTimeline, type Bus, type Sql } from '#bus';
import type { Input } from '#monitor';

/** Stands for the ETL in the omissions that are an observer's own. */
export const OBSERVER = 'observer';

const MEDIA_COLUMNS = 'state, sent, percent, started_at, record, backlog, inferred';

const saved = (table: string): string =>
  `(SELECT r.* FROM les.before_observer, json_populate_record(NULL::les.${table}, body) r
    WHERE source = '${table}')`;

async function isSaved(sql: Sql): Promise<boolean> {
  return (await sql.query("SELECT FROM les.before_observer WHERE source = 'start'")).rowCount > 0;
}

export async function saveStore(sql: Sql): Promise<void> {
  if (await isSaved(sql)) return;
  await sql.query(
    `INSERT INTO les.before_observer VALUES ('start', to_json(now()));
     INSERT INTO les.before_observer SELECT 'media', to_json(m) FROM les.media m;
     INSERT INTO les.before_observer SELECT 'tally', to_json(t) FROM les.tally t;
     INSERT INTO les.before_observer SELECT 'process', to_json(p) FROM les.process p`,
  );
}

/** Takes the oldest notices, and keeps them for a Les that takes charge. */
export async function borrowNotices(sql: Sql, limit: number): Promise<Input['notices']> {
  const { rows } = await sql.query<{ body: Input['notices'][number] }>(
    `WITH taken AS (
       DELETE FROM les.notice WHERE id = ANY(ARRAY(SELECT id FROM les.notice ORDER BY id LIMIT $1))
       RETURNING *),
     kept AS (INSERT INTO les.before_observer SELECT 'notice', to_json(taken) FROM taken)
     SELECT body FROM taken ORDER BY id`,
    [limit],
  );
  return rows.map(({ body }) => body);
}

/** Undoes an observer's work, except for the history of loads that another monitor saw to their end. */
export async function restoreStore(bus: Bus, sql: Sql): Promise<void> {
  if (!(await isSaved(sql))) return;
  const { rows } = await sql.query<{ id: string; history: boolean; shown: boolean }>(
    `SELECT id, state NOT IN ('unseen', 'deleted') AS shown,
            state LIKE 'complete%' AND path IS NULL AND id NOT IN (SELECT id FROM ${saved('media')} m)
              AND id NOT IN (SELECT "MediaID" FROM ${bus.table(bus.statusQueue)}) AS history
     FROM les.media WHERE inferred
       AND NOT EXISTS (SELECT FROM ${saved('media')} s WHERE s.id = media.id AND s.version = media.version)`,
  );
  const undone = rows.filter(({ history }) => !history);
  const ids = [undone.map(({ id }) => id)];
  await sql.query('UPDATE les.lease SET version = version + 1, forgotten = forgotten + 1');
  await sql.query(
    `UPDATE les.media SET state = 'unseen', sent = 0, percent = 0, record = NULL, backlog = '[]',
       inferred = false, version = (SELECT version FROM les.lease) WHERE id = ANY($1)`,
    ids,
  );
  await sql.query(
    `UPDATE les.media SET (${MEDIA_COLUMNS}) = (${MEDIA_COLUMNS.replace(/\w+/g, 's.$&')})
     FROM ${saved('media')} s WHERE s.id = media.id AND s.id = ANY($1)`,
    ids,
  );
  await sql.query('DELETE FROM les.tally WHERE media_id = ANY($1)', ids);
  await sql.query(
    `INSERT INTO les.tally SELECT * FROM ${saved('tally')} t WHERE media_id = ANY($1)`,
    ids,
  );
  await sql.query('DELETE FROM les.omission WHERE media_id = ANY($1) AND etl = $2', [
    ...ids,
    OBSERVER,
  ]);
  await sql.query(
    `INSERT INTO les.notice OVERRIDING SYSTEM VALUE
     SELECT * FROM ${saved('notice')} n WHERE media_id IS NULL OR media_id <> ALL($1)`,
    [rows.filter(({ history }) => history).map(({ id }) => id)],
  );
  await sql.query(
    `DELETE FROM les.process;
     INSERT INTO les.process SELECT * FROM ${saved('process')} p;
     DELETE FROM les.before_observer`,
  );
  const text = 'A Les took charge, and set aside what an observer had inferred.';
  await addToTimeline(
    sql,
    undone
      .filter(({ shown }) => shown)
      .map(({ id }) => ({ mediaId: id, kind: 'took-charge', text })),
  );
}
