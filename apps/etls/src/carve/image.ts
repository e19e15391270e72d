const WINDOW_BYTES = 256 * 1024;

/** The bytes being carved, with the XOR value applied. Positions count from the image's start. */
export class Image {
  /** How much has been looked at, so that a block built to waste time can be given up. */
  bytesVisited = 0;
  private windows: { start: number; bytes: Buffer }[] = [];

  constructor(
    readonly size: number,
    private readonly xor: number,
    private readonly readRaw: (start: number, length: number) => Promise<Buffer>,
  ) {}

  /** Shorter than asked only at the end of the image. */
  async read(start: number, length: number): Promise<Buffer> {
    const end = Math.min(start + length, this.size);
    if (start >= end) return Buffer.alloc(0);
    this.bytesVisited += Math.max(end - start, 256);
    let window = this.windows.find((w) => w.start <= start && end <= w.start + w.bytes.length);
    if (!window) {
      const size = Math.min(Math.max(length, WINDOW_BYTES), this.size - start);
      window = { start, bytes: this.decode(await this.readRaw(start, size), start) };
      this.bytesVisited += size;
      // The first read is the block itself, which is worth keeping.
      this.windows[Math.min(this.windows.length, 1)] = window;
    }
    return window.bytes.subarray(start - window.start, end - window.start);
  }

  async *chunks(start: number, end: number): AsyncGenerator<Buffer> {
    for (let at = start; at < end; at += WINDOW_BYTES) {
      yield await this.read(at, Math.min(WINDOW_BYTES, end - at));
    }
  }

  /** Assumption: a value above 255 is a two-byte pattern, low byte first. */
  private decode(raw: Buffer, start: number): Buffer {
    if (this.xor === 0) return raw;
    const pattern = [this.xor & 0xff, this.xor >> 8 || this.xor];
    const bytes = Buffer.allocUnsafe(raw.length);
    const phase = start % 2;
    for (let at = 0; at < raw.length; at++) bytes[at] = raw[at]! ^ pattern[(phase + at) & 1]!;
    return bytes;
  }
}
