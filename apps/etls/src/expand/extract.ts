import { type ContentStore, type NewFile, SourceError } from '#catalog';
import type { ArchiveBytes } from './archive-bytes.js';
import type { Allowance } from './limits.js';
import type { Member } from './member.js';

export interface Extraction {
  archive: ArchiveBytes;
  store: ContentStore;
  allowance: Allowance;
  onProgress(): void;
}

/** Stores a member. Of a damaged one, whatever can be read is kept: it may be all there is. */
export async function extract(
  member: Member,
  { archive, store, allowance, onProgress }: Extraction,
): Promise<Pick<NewFile, 'contents' | 'problem'>> {
  const { read } = member;
  if (!read) return { problem: member.problem };
  allowance.check(member.declaredSize ?? 0);

  let damage: string | undefined;
  async function* salvaged(): AsyncGenerator<Uint8Array> {
    try {
      yield* read!();
    } catch (error) {
      archive.throwIfNotToBlame();
      damage = (error as Error).message;
    }
  }
  async function* limited(): AsyncGenerator<Uint8Array> {
    for await (const chunk of salvaged()) {
      allowance.spend(chunk.length);
      onProgress();
      yield chunk;
    }
  }

  const contents = await store.putStream(limited()).catch((error: unknown) => {
    throw error instanceof SourceError ? error.cause : error;
  });
  if (damage === undefined) return { contents, problem: member.problem };
  if (contents.size === 0) return { problem: `It is corrupt: ${damage}.` };
  return { contents, problem: `It is corrupt: ${damage}. ${contents.size} bytes were recovered.` };
}
