import type { Sql } from '#bus';
import type { CatalogFile } from '#catalog';
import type { FileDetail, FileEvent, Page } from '#contract';
import { iso, pageOf, readCursor } from '../../store/index.js';

const MOST_SHOWN = 100;
const MS_FROM_1601_TO_1970 = 11_644_473_600_000;
const YEAR_10000 = Date.UTC(10_000, 0);

function instantOf(fileTime: string): string | null {
  const ms = Number(BigInt(fileTime) / 10_000n) - MS_FROM_1601_TO_1970;
  return fileTime === '0' || ms >= YEAR_10000 ? null : new Date(ms).toISOString();
}

export async function listEvents(
  sql: Sql,
  file: CatalogFile,
  { limit, cursor }: { limit: number; cursor?: string },
): Promise<Page<FileEvent>> {
  type Row = Omit<FileEvent, 'startedAt' | 'endedAt'> & { started: string; ended: string };
  const { rows } = await sql.query<Row>(
    `SELECT id, title, description, event_type::float8 AS "eventType", started::text, ended::text
     FROM les.event e
     WHERE media_id = $1 AND file_id = $2 AND ($5::uuid IS NULL OR (e.started, id) > ($4::numeric, $5))
     ORDER BY e.started, id LIMIT $3`,
    [file.mediaId, file.id, limit + 1, ...readCursor(cursor, 2)],
  );
  return pageOf(
    rows,
    limit,
    ({ started, id }) => [started, id],
    ({ started, ended, ...event }) => ({
      ...event,
      startedAt: instantOf(started),
      endedAt: instantOf(ended),
    }),
  );
}

type Findings = Pick<
  FileDetail,
  'parent' | 'childCount' | 'tagReasons' | 'events' | 'eventCount' | 'exif' | 'omissions'
>;

/** What the catalog and the load report hold about a file, beyond its own row. */
export async function readFindings(sql: Sql, file: CatalogFile): Promise<Findings> {
  const about = 'media_id = $1 AND file_id = $2';
  const { rows } = await sql.query<Omit<Findings, 'events'>>(
    `SELECT
       (SELECT to_json(p) FROM (
          SELECT id, kind, path FROM les.file WHERE media_id = $1 AND id = $3) p) AS parent,
       (SELECT count(*)::float8 FROM les.file WHERE parent_id = $2) AS "childCount",
       (SELECT coalesce(json_agg(json_build_object('name', t.name, 'reason', i.reason) ORDER BY t.name), '[]')
        FROM les.tagged_item i JOIN les.tag t ON t.id = i.tag_id
        WHERE i.media_id = $1 AND i.item_id = $2) AS "tagReasons",
       (SELECT count(*)::float8 FROM les.event WHERE ${about}) AS "eventCount",
       (SELECT to_json(x) FROM (
          SELECT make, model, body_serial_number AS "bodySerialNumber",
                 lens_serial_number AS "lensSerialNumber", device_time AS "deviceTime",
                 ${iso('gps_time')} AS "gpsTime", latitude, longitude, altitude, heading,
                 focal_length AS "focalLength", shutter_count AS "shutterCount"
          FROM les.exif WHERE ${about}) x) AS exif,
       (SELECT coalesce(json_agg(o), '[]') FROM (
          SELECT id, 'dead-letter' AS kind, etl, queue, reason FROM les.dead_letter
          WHERE ${about} AND counted_as IS NOT NULL
          UNION ALL SELECT id, kind, etl, queue, reason FROM les.omission WHERE ${about}
          ORDER BY id LIMIT ${MOST_SHOWN}) o) AS omissions`,
    [file.mediaId, file.id, file.parentId],
  );
  return { ...rows[0]!, events: (await listEvents(sql, file, { limit: MOST_SHOWN })).items };
}
