import type { Sql } from '#bus';
import { type Contents, findContents } from './contents.js';
import type { Source } from './depot-file.js';
import { aligned } from './depot-format.js';
import { isIntact, PieceReader } from './depot-reader.js';
import { type DepotOptions, DepotWriter } from './depot-writer.js';
import { Digester } from './digest.js';

/** Contents up to this size wait in memory, to be looked up and written many at a time. */
export const SMALL_CONTENTS_BYTES = 2 ** 20;
const MAX_WAITING_BYTES = 8 * 2 ** 20;
/** Beyond this a queue row would be moved out of line, which costs more than reading the depot. */
const INLINE_BYTES = 1024;

/** The contents could not be read from where they came. Nothing is wrong with the depot. */
export class SourceError extends Error {
  constructor(cause: unknown) {
    super(cause instanceof Error ? cause.message : String(cause), { cause });
  }
}

async function* blamingSource(source: Source): AsyncGenerator<Uint8Array> {
  try {
    yield* source;
  } catch (error) {
    throw new SourceError(error);
  }
}

/**
 * Hashes contents and stores those that the catalog lacks. Hand what it returns to `saveFiles`,
 * and call `flush` from the ETL's `beforeCommit`. Bytes must not be changed once handed over.
 */
export class ContentStore {
  private readonly writer: DepotWriter;
  private waiting: { contents: Contents; bytes: Uint8Array }[] = [];
  private waitingBytes = 0;
  /** Called while large contents are read back, which can take as long as storing them. */
  onProgress?: () => void;

  constructor(
    private readonly db: Sql,
    options: DepotOptions,
  ) {
    this.writer = new DepotWriter(db, options);
  }

  async put(bytes: Uint8Array): Promise<Contents> {
    const contents: Contents = new Digester().update(bytes).finish();
    if (bytes.length === 0) return contents;
    if (bytes.length <= INLINE_BYTES) contents.inline = bytes;
    this.waiting.push({ contents, bytes });
    this.waitingBytes += aligned(bytes.length);
    if (this.waitingBytes >= MAX_WAITING_BYTES) await this.writeWaiting();
    return contents;
  }

  /** A failure of `source` is thrown as a SourceError, and leaves nothing in the depot. */
  async putStream(source: Source): Promise<Contents> {
    const chunks = blamingSource(source);
    const head: Uint8Array[] = [];
    for (let size = 0; size <= SMALL_CONTENTS_BYTES;) {
      const next = await chunks.next();
      if (next.done) return this.put(Buffer.concat(head));
      head.push(next.value);
      size += next.value.length;
    }

    const digester = new Digester();
    async function* digested(): AsyncGenerator<Uint8Array> {
      for (const part of [head, chunks]) {
        for await (const chunk of part) {
          digester.update(chunk);
          yield chunk;
        }
      }
    }
    try {
      let contents!: Contents;
      const place = await this.writer.append(digested(), async () => {
        contents = digester.finish();
        await this.reuse([{ contents }]);
        return !contents.place;
      });
      contents.place ??= place;
      return contents;
    } finally {
      await chunks.return(undefined);
    }
  }

  async flush(): Promise<void> {
    await this.writeWaiting();
    await this.writer.flush();
  }

  close(): Promise<void> {
    return this.writer.close();
  }

  private async writeWaiting(): Promise<void> {
    const waiting = this.waiting.splice(0);
    this.waitingBytes = 0;
    if (waiting.length === 0) return;
    await this.reuse(waiting);

    const fresh = waiting.filter((one) => !one.contents.place);
    if (fresh.length === 0) return;
    const starts = new Map<string, number>();
    let end = 0;
    for (const { contents } of fresh) {
      if (starts.has(contents.sha256)) continue;
      starts.set(contents.sha256, aligned(end));
      end = aligned(end) + contents.size;
    }
    const block = Buffer.alloc(end);
    for (const { contents, bytes } of fresh) block.set(bytes, starts.get(contents.sha256));
    const place = await this.writer.append([block]);
    for (const { contents } of fresh) {
      contents.place = { ...place, offset: place.offset + starts.get(contents.sha256)! };
    }
  }

  /** Gives contents the place of the catalog's copy, if that still reads back right. */
  private async reuse(all: { contents: Contents; bytes?: Uint8Array }[]): Promise<void> {
    const found = await findContents(
      this.db,
      all.map((one) => one.contents),
    );
    const reader = new PieceReader();
    try {
      for (const { contents, bytes } of all) {
        const place = found.get(contents.sha256);
        if (place === undefined) continue;
        const intact = bytes
          ? place && (await reader.holds(place, bytes))
          : await isIntact({ ...contents, place }, this.onProgress);
        if (place && intact) contents.place = place;
        else contents.replacesLost = true;
      }
    } finally {
      await reader.close();
    }
  }
}
