import type { FileKind } from '#catalog';
import type { ChildFile } from '#etl';

export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** Puts a remark about the archive as a whole into the load report. */
export type Note = (reason: string) => void;

/** One entry of an archive. */
export interface Member {
  name: Buffer;
  /** The name as the archive spells it, if `name` was converted from that. */
  rawName?: Buffer;
  kind: FileKind;
  origin?: ChildFile['origin'];
  /** What tells it from the other members on every try. The default is its position. */
  key?: string;
  modifiedAt?: Date;
  /** What the archive says that it expands to. */
  declaredSize?: number;
  /** Absent when there is nothing that we can read. It throws a DamagedError where the member is damaged. */
  read?: () => Chunks;
  problem?: string;
  note?: string;
}

/** What Expand saves with a checkpoint. */
export interface Resume {
  /** How many members are committed. */
  done: number;
}
