import type { Bus } from '#bus';

export interface Lineage {
  path: string;
  /** The name, within its parent, of the file and of each ancestor, if it was generated. */
  generatedNames: string[];
}

/**
 * By file id, for a message's file and for all that were claimed with it, since a query for each
 * would halve the pace. A file that someone else loaded is not in the catalog, and goes by its id.
 */
export async function readLineages(
  bus: Bus,
  queue: string,
  { itemId, fileId }: { itemId: string; fileId: string },
): Promise<Map<string, Lineage>> {
  const { rows } = await bus.db.query<Lineage & { id: string }>(
    `SELECT id, coalesce(file.path, id::text) AS path,
       CASE WHEN file.origin <> 'normal' THEN ARRAY(
         WITH RECURSIVE up (id, parent_id, path, origin) AS (
           SELECT file.id, file.parent_id, file.path, file.origin
           UNION
           SELECT f.id, f.parent_id, f.path, f.origin
           FROM up JOIN les.file f ON f.id = up.parent_id WHERE up.origin <> 'normal'
         )
         SELECT substr(child.path, length(coalesce(parent.path, child.parent_id::text)) + 2)
         FROM up child LEFT JOIN up parent ON parent.id = child.parent_id
         WHERE child.origin = 'generated'
       ) ELSE '{}' END AS "generatedNames"
     FROM unnest($3::uuid || ARRAY(
       SELECT "FileID" FROM ${bus.table(queue)} WHERE "QueueItemID" = ANY(ARRAY(
         SELECT unnest(item_ids) FROM les.claim WHERE queue = $1 AND $2 = ANY(item_ids)))
     )) AS wanted (id)
     LEFT JOIN les.file file USING (id)`,
    [queue, itemId, fileId],
  );
  return new Map(rows.map(({ id, ...lineage }) => [id, lineage]));
}
