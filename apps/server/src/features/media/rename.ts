import type { Bus } from '#bus';
import type { Parsed, routes } from '#contract';
import { HttpError } from '../../http/index.js';
import { updateMedia } from '../../store/index.js';
import { investigationNamed } from './load.js';

export async function renameMedia(
  { db }: Bus,
  id: string,
  { name, investigation, investigationId }: Parsed<typeof routes.renameMedia, 'body'>,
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
    await updateMedia(sql, id, {
      name,
      investigationId: investigation
        ? await investigationNamed(sql, investigation)
        : investigationId,
    });
  });
}
