import type { FileKind } from '#catalog';

export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** Puts a remark about the archive as a whole into the load report. */
export type Note = (reason: string) => void;

/** One entry of an archive. */
export interface Member {
  name: Buffer;
  /** The name as the archive spells it, if `name` was converted from that. */
  rawName?: Buffer;
  kind: FileKind;
  modifiedAt?: Date;
  /** What the archive says that it expands to. */
  declaredSize?: number;
  /** Absent when there is nothing that we can read. */
  read?(): Chunks;
  problem?: string;
  note?: string;
}
