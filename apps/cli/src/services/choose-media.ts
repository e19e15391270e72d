import { schemaVersion, type Sql } from '#bus';
import { findInvestigations, findMediaNamed, mediaIn } from '#media-directory';

/** The GUIDs of the media that a command which reads the catalog was asked for. */
export async function chooseMedia(
  sql: Sql,
  { media, investigation }: { media?: string; investigation?: string },
): Promise<string[]> {
  if ((await schemaVersion(sql, 'catalog')) === 0)
    throw new Error("This bus has no catalog: nothing was loaded by Les's own ETLs.");
  const wanted = (media ?? investigation!).replace(/^\{([\da-f-]{36})\}$/i, '$1');
  const found = await (media ? findMediaNamed : findInvestigations)(sql, wanted);
  const ids = found.map(({ id }) => id);
  if (ids.length === 0)
    throw new Error(`No ${media ? 'media' : 'investigation'} is called "${wanted}".`);
  if (ids.length > 1)
    throw new Error(`"${wanted}" could be several. Give one GUID: ${ids.join(', ')}`);
  return media ? ids : mediaIn(sql, ids[0]!);
}
