import { CHILD_ORIGINS } from '#catalog';

type Chunk = Uint8Array | string;

/** A file that a handler has found. */
export interface ChildFile {
  /** Its path below the parent, with `/` between folders. Bytes need not be UTF-8. */
  name: string | Uint8Array;
  /** A buffer, text or a stream. It may be left out only beside a `problem`, a `note` or a `kind`. */
  contents?: Chunk | AsyncIterable<Chunk> | Iterable<Chunk>;
  /** The default is `expanded`. */
  origin?: 'expanded' | 'carved' | 'undeleted' | 'generated' | 'email-body' | 'email-attachment';
  /** The default is `file`. */
  kind?: 'file' | 'folder' | 'link' | 'socket' | 'fifo' | 'device';
  modifiedAt?: Date;
  /** For the load report: a problem is an error, and a note is not. */
  problem?: string;
  note?: string;
  /** What the parent says that it holds. If that passes a limit, nothing is read. */
  declaredSize?: number;
  /** The name as the parent spells it, if `name` was converted from that. */
  rawName?: Uint8Array;
  /**
   * What tells it from the parent's other children, those of other ETLs included. The default is made
   * of the ETL's queue, the name, and how often that name has come before.
   */
  key?: string;
}

export interface AddedFile {
  fileId: string;
}

/** Thrown by a child's stream where its source is damaged. The bytes so far are kept, with a problem. */
export class DamagedError extends Error {}

/** Throws an error that names the first thing wrong, for authors who have no type checker. */
export function checkChild(file: ChildFile): void {
  const { name, contents, origin, kind, problem, note, modifiedAt } = file ?? {};
  if (typeof name !== 'string' && !(name instanceof Uint8Array))
    throw new TypeError('job.addFile needs a name, as text or bytes');
  if (origin !== undefined && !CHILD_ORIGINS.includes(origin))
    throw new TypeError(
      `The origin of a child is one of ${CHILD_ORIGINS.join(', ')}, not ${origin}`,
    );
  if (modifiedAt !== undefined && !(modifiedAt instanceof Date))
    throw new TypeError('job.addFile needs a Date as modifiedAt');
  const given = Object(contents) as object;
  const isReadable = Symbol.iterator in given || Symbol.asyncIterator in given;
  const isExplained = problem || note || (kind ?? 'file') !== 'file';
  if (!isReadable && !(contents === undefined && isExplained))
    throw new TypeError('job.addFile needs contents: a buffer, text or a stream');
}

export async function* chunksOf(
  contents: NonNullable<ChildFile['contents']>,
): AsyncGenerator<Uint8Array> {
  const isWhole = typeof contents === 'string' || contents instanceof Uint8Array;
  for await (const chunk of isWhole ? [contents] : contents) {
    if (typeof chunk === 'string') yield Buffer.from(chunk);
    else if (chunk instanceof Uint8Array) yield chunk;
    else throw new TypeError(`A child's stream must give bytes or text, not ${typeof chunk}`);
  }
}
