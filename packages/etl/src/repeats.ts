/** Once an ETL has been run again over a media, what is on record already is not recorded twice. */
import { storable, type Omission, type Sql } from '#bus';
import type { EventMessage, Message, TagMessage, WebsiteVisitMessage } from '#codec';
import type { RunningJob } from './job.js';
import { asJson, saveAndSendTags, saveEvents, saveVisits } from './record-store.js';

type Finding = EventMessage | WebsiteVisitMessage;

/** A digest is compared, so that a file with very many records needs no pairing of each with each. */
const sameAs = (table: string, columns: string, given: string): string =>
  `WITH given AS (SELECT * FROM json_to_recordset($1) AS n (${given})),
   both_sides(id, is_new, digest) AS (
     SELECT n.id, true, md5((media_id, file_id, ${columns})::text)
     FROM given AS n(id, media_id, file_id, ${columns})
     UNION ALL SELECT id, false, md5((media_id, file_id, ${columns})::text) FROM ${table}
     WHERE (media_id, file_id) IN (SELECT "mediaId", "fileId" FROM given))
   SELECT unnest(array_agg(id) FILTER (WHERE is_new)) AS id, min(id::text) FILTER (WHERE NOT is_new) AS earlier
   FROM both_sides GROUP BY digest HAVING bool_or(is_new) AND NOT bool_and(is_new)`;

const EARLIER = new Map<unknown, string>([
  [
    saveEvents,
    sameAs(
      'les.event',
      'event_type, started, ended, title, description',
      `"eventId" uuid, "mediaId" uuid, "fileId" uuid, "eventType" bigint, start numeric, "end" numeric,
       title text, description text`,
    ),
  ],
  [
    saveVisits,
    sameAs(
      'les.website_visit',
      'url, visited, url_offset, visit_type, method',
      `"visitId" uuid, "mediaId" uuid, "fileId" uuid, url text, "when" numeric, "urlOffset" numeric,
       "visitType" integer, method bigint`,
    ),
  ],
]);

function idOf(message: Message): string {
  if (message.kind === 'event') return message.eventId;
  return message.kind === 'website-visit' ? message.visitId : '';
}

async function ofReranMedia<T extends { mediaId: string }>(sql: Sql, items: T[]): Promise<T[]> {
  if (items.length === 0) return [];
  const { rows } = await sql.query<{ id: string }>(
    `SELECT media_id AS id FROM les.plan WHERE media_id = ANY($1) AND body->>'reran' = 'true'`,
    [[...new Set(items.map(({ mediaId }) => mediaId))]],
  );
  const reran = new Set(rows.map(({ id }) => id));
  return items.filter(({ mediaId }) => reran.has(mediaId.toLowerCase()));
}

/** Takes out the jobs' events and visits that are on record. A tag on one goes to the earlier record. */
export async function dropRepeatedRecords(sql: Sql, jobs: RunningJob[]): Promise<void> {
  const earlierIds = new Map<string, string>();
  for (const [writer, query] of EARLIER) {
    const all = jobs.flatMap(({ gathered }) => gathered.filter((each) => each.writer === writer));
    const records = await ofReranMedia(
      sql,
      all.map(({ item }) => item as Finding),
    );
    if (records.length === 0) continue;
    const { rows } = await sql.query<{ id: string; earlier: string }>(query, [
      asJson(records.map((item) => ({ item }))),
    ]);
    for (const { id, earlier } of rows) earlierIds.set(id, earlier);
  }
  if (earlierIds.size === 0) return;
  for (const job of jobs) {
    job.outgoing = job.outgoing.filter(({ message }) => !earlierIds.has(idOf(message)));
    job.gathered = job.gathered.filter(
      ({ writer, item }) => !EARLIER.has(writer) || !earlierIds.has(idOf(item as Finding)),
    );
    for (const { writer, item } of job.gathered) {
      if (writer !== saveAndSendTags) continue;
      const tag = item as TagMessage;
      tag.itemId = earlierIds.get(tag.itemId) ?? tag.itemId;
    }
  }
}

/** Those that the report does not have yet. A linear stage's all pass, since they replace its earlier ones. */
export async function withoutRepeats(sql: Sql, omissions: Omission[]): Promise<Omission[]> {
  const suspects = await ofReranMedia(
    sql,
    omissions.filter(({ pass }) => pass === undefined),
  );
  if (suspects.length === 0) return omissions;
  const given = suspects.map(({ path, reason, ...rest }, index) => ({
    ...rest,
    index,
    path: path && storable(path),
    reason: storable(reason, 2000),
  }));
  const { rows } = await sql.query<{ index: number }>(
    `WITH given AS (
       SELECT * FROM json_to_recordset($1) AS n (
         index integer, "mediaId" uuid, queue text, kind text, "fileId" uuid, path text, reason text))
     SELECT unnest(array_agg(index) FILTER (WHERE index IS NOT NULL)) AS index FROM (
       SELECT index, "mediaId", queue, kind, "fileId", coalesce(path, les.file_path("fileId")), reason FROM given
       UNION ALL SELECT NULL, media_id, queue, kind, file_id, path, reason FROM les.omission
       WHERE (media_id, queue) IN (SELECT "mediaId", queue FROM given) AND NOT from_audit
     ) AS o(index, media_id, queue, kind, file_id, path, reason)
     GROUP BY media_id, queue, kind, file_id, path, reason HAVING bool_or(index IS NULL)`,
    [JSON.stringify(given)],
  );
  const repeated = new Set(rows.map(({ index }) => suspects[index]));
  return omissions.filter((omission) => !repeated.has(omission));
}
