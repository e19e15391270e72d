import pg from 'pg';
import type { Omission, Plan, PlannedEtl, Sql } from '#bus';
import { CONTAINERS } from '../containers.js';
import { CONTENT_TYPES, type ContentType } from '../content-types.js';
import { findFiles, type CatalogFile } from '../find-files.js';
import { LOAD_QUEUE, LOADED, MARK, markedFiles, typeList, TYPES } from './outcomes.js';

const PAGE = 2000;

/** The rows of a query, a page in memory at a time. It needs a transaction, and they must not nest. */
async function* pagesOf<Row>(sql: Sql, text: string, mediaId: string): AsyncGenerator<Row[]> {
  await sql.query('SET LOCAL cursor_tuple_fraction = 1');
  await sql.query(`DECLARE audited NO SCROLL CURSOR FOR ${text}`, [mediaId]);
  for (;;) {
    const { rows } = await sql.query<Row>(`FETCH ${PAGE} FROM audited`);
    if (rows.length > 0) yield rows;
    if (rows.length < PAGE) break;
  }
  await sql.query('CLOSE audited');
}

/** A file that an ETL owes, of which nothing is on record to say that it was done or why not. */
export interface Gap {
  file: CatalogFile;
  removed: boolean;
  resent: boolean;
}

export async function* gapsOf(
  sql: Sql,
  mediaId: string,
  plan: Plan,
  etl: PlannedEtl,
): AsyncGenerator<Gap[]> {
  const settled = MARK.done | MARK.failed | MARK.skipped;
  const text = `SELECT * FROM (${markedFiles(plan, etl)}) m WHERE marks & ${settled} = 0`;
  for await (const rows of pagesOf<{ id: string; marks: number }>(sql, text, mediaId)) {
    const marks = new Map(rows.map((row) => [row.id, row.marks]));
    const files = await findFiles(sql, { mediaId, ids: [...marks.keys()], limit: PAGE });
    yield files.map((file) => ({
      file,
      removed: (marks.get(file.id)! & MARK.removed) !== 0,
      resent: (marks.get(file.id)! & MARK.resent) !== 0,
    }));
  }
}

/** Files that the source listed and the catalog does not have, or has as something else, such as a link. */
export async function* unreadFiles(
  sql: Sql,
  mediaId: string,
  stoppedBy?: string,
): AsyncGenerator<Omission[]> {
  const text = `SELECT min(path) AS path FROM (
      SELECT unnest(file_ids), unnest(paths) FROM les.listing WHERE media_id = $1
      UNION ALL SELECT id, NULL FROM les.file WHERE media_id = $1 AND origin = 'normal' AND kind = 'file'
    ) AS f(id, path) GROUP BY id HAVING count(*) = count(path)`;
  const why = stoppedBy ? `: ${stoppedBy} stopped the load` : '';
  const reason = `The source held it when the load began, but it was never read${why}.`;
  for await (const rows of pagesOf<{ path: string }>(sql, text, mediaId)) {
    yield rows.map(({ path }) => ({
      mediaId,
      kind: 'problem',
      etl: LOAD_QUEUE,
      queue: LOAD_QUEUE,
      path,
      reason,
    }));
  }
}

/** Stands for the files that nobody can name, if the load ended while its source was being listed. */
export async function unlistedRest(sql: Sql, mediaId: string): Promise<Omission[]> {
  const { rows } = await sql.query<{ path: string }>(
    'SELECT root AS path FROM les.source WHERE media_id = $1 AND entries IS NULL',
    [mediaId],
  );
  const reason =
    'It was not listed to the end, so it may hold unread files that this report does not name.';
  return rows.map(({ path }) => ({
    mediaId,
    kind: 'problem',
    etl: LOAD_QUEUE,
    queue: LOAD_QUEUE,
    path,
    reason,
  }));
}

/** Files with no type, which no route can have brought to anyone. */
export async function* unidentifiedFiles(sql: Sql, mediaId: string): AsyncGenerator<Omission[]> {
  const text = `SELECT id FROM les.file WHERE ${LOADED} AND type IS NULL`;
  const reason = 'No ETL identified it, so none was given it.';
  for await (const rows of pagesOf<{ id: string }>(sql, text, mediaId))
    yield rows.map(({ id }) => ({ mediaId, kind: 'problem', fileId: id, reason }));
}

/**
 * Containers that no ETL of the plan opens. One that an ETL owes is left to that ETL's own gaps, which
 * name the file unless it was done.
 */
export async function* unopenedContainers(
  sql: Sql,
  mediaId: string,
  plan: Plan,
): AsyncGenerator<Omission[]> {
  const containers = new Map(
    Object.entries(CONTAINERS).map(([name, container]) => [
      CONTENT_TYPES[name as ContentType],
      container,
    ]),
  );
  const opened = plan.etls
    .filter((etl) => etl.opens.length > 0)
    .map((etl) => {
      const routed = typeList([...etl.dueTypes, ...etl.routes.map((route) => route.fileType)]);
      const skipped = `SELECT unnest(file_ids) FROM les.receipt
        WHERE media_id = $1 AND queue = ${pg.escapeLiteral(etl.queue)} AND outcome = 'skipped'`;
      return `(t = ANY(${typeList(etl.opens)}) AND f.types && ${routed} AND f.id NOT IN (${skipped}))`;
    });
  const text = `SELECT id, closed, (
      SELECT t FROM unnest(types) AS t WHERE t = ANY(${typeList([...containers.keys()])})
        AND (closed OR NOT (${['false', ...opened].join(' OR ')})) LIMIT 1) AS type
    FROM (SELECT id, ${TYPES} AS types, ${TYPES} && ${typeList(plan.unopenedTypes)} AS closed
          FROM les.file WHERE ${LOADED} AND ${TYPES} && ${typeList([...containers.keys()])}) f`;
  type Row = { id: string; closed: boolean; type: number | null };
  for await (const rows of pagesOf<Row>(sql, text, mediaId)) {
    yield rows.flatMap(({ id: fileId, closed, type }): Omission | [] => {
      if (type === null) return [];
      const { what, openedBy } = containers.get(type)!;
      return closed
        ? {
            mediaId,
            fileId,
            kind: 'note',
            reason: `It is ${what}, which the setting unopenedTypes leaves closed.`,
          }
        : {
            mediaId,
            fileId,
            kind: 'problem',
            reason: `It is ${what}, and no ETL opened it. It needs ${openedBy}.`,
          };
    });
  }
}
