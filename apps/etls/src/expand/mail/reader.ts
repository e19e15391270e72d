import { DamagedError } from '#etl';

const LONGEST_LINE = 4096;

/**
 * Bytes that can be looked at before they are taken. A failure of the source is thrown only once
 * all that came before it has been taken, so that those bytes are not lost.
 */
export class Reader {
  private held: Buffer = Buffer.alloc(0);
  private hasEnded = false;
  private failure?: Error;
  private readonly source: AsyncIterator<Buffer>;

  constructor(source: AsyncIterable<Buffer>) {
    this.source = source[Symbol.asyncIterator]();
  }

  /** What comes next: at least `length` bytes, unless they end sooner. */
  async peek(length: number): Promise<Buffer> {
    const chunks = this.held.length > 0 ? [this.held] : [];
    try {
      for (let size = this.held.length; size < length && !this.hasEnded;) {
        const next = await this.source.next();
        if (next.done) this.hasEnded = true;
        else size += chunks[chunks.push(next.value) - 1]!.length;
      }
    } catch (error) {
      this.hasEnded = true;
      this.failure = error as Error;
    }
    this.held = chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks);
    // Only damage can wait. Any other failure must not pass for the end of the bytes.
    const mustThrow = this.held.length === 0 || !(this.failure instanceof DamagedError);
    if (this.failure && mustThrow) throw this.failure;
    return this.held;
  }

  /** Takes bytes that `peek` has shown. */
  take(length: number): Buffer {
    const taken = this.held.subarray(0, length);
    this.held = this.held.subarray(length);
    return taken;
  }

  /** Takes a line with its ending, or a piece of a very long one. Empty at the end. */
  async line(): Promise<string> {
    const bytes = (await this.peek(LONGEST_LINE)).subarray(0, LONGEST_LINE);
    return this.take(bytes.indexOf('\n') + 1 || bytes.length).toString('latin1');
  }

  async *rest(): AsyncGenerator<Buffer> {
    while ((await this.peek(1)).length > 0) yield this.take(Infinity);
  }

  /** Passes over what is left. Damage is reported by whoever reads a member, on this try or an earlier one. */
  async skipRest(): Promise<void> {
    try {
      while ((await this.peek(1)).length > 0) this.take(Infinity);
    } catch (error) {
      if (!(error instanceof DamagedError)) throw error;
    }
  }
}

/** Peeks, and leaves damage at the first byte to be reported when the member is read. */
export async function headOf(reader: Reader, length: number): Promise<Buffer> {
  try {
    return await reader.peek(length);
  } catch (error) {
    if (error instanceof DamagedError) return Buffer.alloc(0);
    throw error;
  }
}
