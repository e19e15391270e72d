import type { Readable } from 'node:stream';

/** Longer than any name that an archive can hold. */
export const MAX_LINE_BYTES = 256 * 1024;

/** A program's output, read as lines or as bytes by turns. Lines are Latin-1, so that names keep their bytes. */
export class Output {
  private readonly chunks: AsyncIterator<Buffer>;
  private ahead: Buffer = Buffer.alloc(0);

  constructor(
    stream: Readable,
    private readonly onRead: () => void,
  ) {
    this.chunks = stream[Symbol.asyncIterator]();
  }

  /** What comes next: at least `length` bytes, unless the output ends first. */
  async peek(length: number): Promise<Buffer> {
    while (this.ahead.length < length) {
      const next = await this.chunks.next();
      if (next.done) break;
      this.onRead();
      this.ahead = this.ahead.length > 0 ? Buffer.concat([this.ahead, next.value]) : next.value;
    }
    return this.ahead;
  }

  /** Takes bytes that were peeked at. */
  take(length: number): Buffer {
    const taken = this.ahead.subarray(0, length);
    this.ahead = this.ahead.subarray(length);
    return taken;
  }

  private async lineLength(): Promise<number> {
    for (let seen = 0; ; seen = this.ahead.length) {
      const end = (await this.peek(seen + 1)).indexOf('\n', seen);
      if (end >= 0) return end + 1;
      if (this.ahead.length === seen || seen > MAX_LINE_BYTES) return this.ahead.length;
    }
  }

  /** Undefined at the end. */
  async peekLine(): Promise<string | undefined> {
    const length = await this.lineLength();
    return length === 0 ? undefined : lineOf(this.ahead.subarray(0, length));
  }

  async takeLine(): Promise<string | undefined> {
    const length = await this.lineLength();
    return length === 0 ? undefined : lineOf(this.take(length));
  }

  async *rest(): AsyncGenerator<Buffer> {
    while ((await this.peek(1)).length > 0) yield this.take(Infinity);
  }
}

export const LINE_END = process.platform === 'win32' ? '\r\n' : '\n';

function lineOf(bytes: Buffer): string {
  const line = bytes.toString('latin1');
  return line.endsWith(LINE_END) ? line.slice(0, -LINE_END.length) : line;
}
