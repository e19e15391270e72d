import { readRegistry } from '#bus';
import type { FileMessage } from '#codec';
import type { Job } from '#etl';
import { IDENTIFY, LOAD } from '../common/declarations.js';

/** Its declaration lies with the openers, which import this file. */
const EXPAND_QUEUE = 'expand';

export interface CataloguedPart {
  id: string;
  parentId: string | null;
  origin: string;
  path: string;
  size: number;
  md5: string;
  types: number[];
  awaitsIdentify: boolean;
}

async function select({ sql, bus }: Job, where: string, values: unknown[]) {
  const { rows } = await sql.query<CataloguedPart>(
    `SELECT id, parent_id AS "parentId", origin, path, size::float8, md5,
            coalesce(types, array_remove(ARRAY[type], NULL)) AS types,
            CASE WHEN type IS NULL THEN id IN (SELECT "FileID" FROM ${bus.table(IDENTIFY.queue)})
                 ELSE false END AS "awaitsIdentify"
     FROM les.file WHERE md5 IS NOT NULL AND ${where} ORDER BY seq`,
    values,
  );
  return rows;
}

/** Undefined for a file that someone else loaded, which the catalog does not have. */
export async function findOwnFile(job: Job<FileMessage>): Promise<CataloguedPart | undefined> {
  return (await select(job, 'id = $1', [job.message.fileId]))[0];
}

/** The longest ending of a part's name, as in `.part00001.rar`. */
const ENDING_LENGTH = 16;
const LIKE_A_PART = `starts_with(path, $2 || '.') AND length(path) <= length($2) + ${ENDING_LENGTH}`;

/** The files that came from the same place as `own`, and whose paths are `stem` and an ending. */
export function findSiblings(
  job: Job<FileMessage>,
  own: CataloguedPart,
  stem: string,
): Promise<CataloguedPart[]> {
  const parent = own.parentId ? 'parent_id = $4' : 'parent_id IS NULL AND $4::uuid IS NULL';
  return select(job, `media_id = $1 AND ${LIKE_A_PART} AND origin = $3 AND ${parent}`, [
    job.message.mediaId,
    stem,
    own.origin,
    own.parentId,
  ]);
}

/** Paths like those of `findSiblings`, which Load has listed and is yet to read. */
export async function findUnread(job: Job<FileMessage>, stem: string): Promise<string[]> {
  const { rows } = await job.sql.query<{ path: string }>(
    `SELECT path FROM les.listing, unnest(file_ids, paths) AS listed (file_id, path)
     WHERE EXISTS (SELECT FROM ${job.bus.table(LOAD.queue)} WHERE "MediaID" = $1)
       AND media_id = $1 AND ${LIKE_A_PART}
       AND NOT EXISTS (SELECT FROM les.file f WHERE f.id = listed.file_id)`,
    [job.message.mediaId, stem],
  );
  return rows.map(({ path }) => path);
}

/** Whether some ETL may yet add children to a file: Expand has it to do, or another has it in hand. */
export async function isBeingOpened({ sql, bus }: Job, fileId: string): Promise<boolean> {
  const others = (await readRegistry(sql)).map(({ queue }) => queue);
  const held = [...new Set([EXPAND_QUEUE, ...others])].map(
    (queue) =>
      `SELECT FROM ${bus.table(queue)} WHERE "FileID" = $1 ${queue === EXPAND_QUEUE ? '' : 'AND NOT "QueueItemAvailable"'}`,
  );
  const { rowCount } = await sql.query(`${held.join(' UNION ALL ')} LIMIT 1`, [fileId]);
  return rowCount > 0;
}
