import { addToTimeline, type Bus, type Sql } from '#bus';
import type { Parsed, routes } from '#contract';
import { HttpError } from '../../http/index.js';
import { updateMedia } from '../../store/index.js';
import { investigationNamed } from './load.js';

interface Label {
  name: string;
  investigationId: string | null;
  investigation: string | null;
}

async function readLabel(sql: Sql, id: string): Promise<Label> {
  const { rows } = await sql.query<Label>(
    `SELECT m.name, i.id AS "investigationId", i.name AS investigation
     FROM les.media m LEFT JOIN les.investigation i ON i.id = m.investigation_id WHERE m.id = $1`,
    [id],
  );
  return rows[0]!;
}

function describeMove({ investigation: from }: Label, { investigation: to }: Label): string {
  if (from === null) return `put the media in the investigation “${to}”`;
  if (to === null) return `took the media out of the investigation “${from}”`;
  return `moved the media from the investigation “${from}” to “${to}”`;
}

export async function renameMedia(
  { db }: Bus,
  id: string,
  { name, investigation, investigationId }: Parsed<typeof routes.renameMedia, 'body'>,
  by: string,
): Promise<void> {
  if (name === undefined && investigation === undefined && investigationId === undefined)
    throw new HttpError(400, 'Give a name, an investigationId or an investigation.');
  if (investigation !== undefined && investigationId !== undefined)
    throw new HttpError(400, 'Give investigationId or investigation, not both.');
  await db.transaction(async (sql) => {
    // As with a media, one that was made elsewhere is known only by its GUID.
    if (investigationId)
      await sql.query(
        'INSERT INTO les.investigation VALUES ($1::uuid, $1::uuid::text) ON CONFLICT DO NOTHING',
        [investigationId],
      );
    const before = await readLabel(sql, id);
    await updateMedia(sql, id, {
      name,
      investigationId: investigation
        ? await investigationNamed(sql, investigation)
        : investigationId,
    });
    const after = await readLabel(sql, id);
    const record = (kind: string, deed: string): Promise<void> =>
      addToTimeline(sql, [{ mediaId: id, kind, text: `${by} ${deed}.` }]);
    if (after.name !== before.name)
      await record('renamed', `renamed the media from “${before.name}” to “${after.name}”`);
    if (after.investigationId !== before.investigationId)
      await record('moved', describeMove(before, after));
  });
}
