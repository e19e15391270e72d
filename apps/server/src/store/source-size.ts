import type { Sql } from '#bus';
import { readSourceSizes } from '#catalog';
import type { Media } from '#contract';

export const NO_SIZE = { files: null, bytes: null, filesListed: null, bytesListed: null };

/** Fills in files and bytes. It is a query of its own, since a bus may have no catalog to join. */
export async function withSizes(sql: Sql, media: Media[]): Promise<Media[]> {
  const sizes = await readSourceSizes(
    sql,
    media.map(({ id }) => id),
  );
  return media.map((one) => ({ ...one, ...sizes.get(one.id) }));
}
