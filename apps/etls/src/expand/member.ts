import type { FileKind } from '#catalog';

export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** One entry of an archive. */
export interface Member {
  name: Buffer;
  kind: FileKind;
  modifiedAt?: Date;
  /** What the archive says that it expands to. */
  declaredSize?: number;
  /** Absent when there is nothing that we can read. */
  read?(): Chunks;
  problem?: string;
  note?: string;
}
