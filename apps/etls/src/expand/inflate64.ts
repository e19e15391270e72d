import type { ArchiveBytes } from './archive-bytes.js';

// Deflate64 is RFC 1951 with a window of 64 KiB, two more distance codes, and 16 extra bits for
// the last length code. Windows uses it for large files, and zlib does not read it.

const WINDOW_BYTES = 65_536;
const MAX_MATCH_BYTES = 65_538;
const FLUSH_AT = 4 * WINDOW_BYTES;
/** More input than a block's header or one symbol can take. */
const RESERVE_BYTES = 1024;
const END_OF_BLOCK = 256;
const CODE_LENGTH_ORDER = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

/** A canonical Huffman code: how many codes have each length, and the symbols in code order. */
interface Code {
  counts: Uint16Array;
  symbols: number[];
}

function codeOf(lengths: number[]): Code {
  const counts = new Uint16Array(16);
  for (const length of lengths) counts[length]!++;
  const used = [...lengths.keys()].filter((symbol) => lengths[symbol]! > 0);
  return { counts, symbols: used.sort((a, b) => lengths[a]! - lengths[b]!) };
}

const repeat = (count: number, value: number) => Array<number>(count).fill(value);
const FIXED: [Code, Code] = [
  codeOf([...repeat(144, 8), ...repeat(112, 9), ...repeat(24, 7), ...repeat(8, 8)]),
  codeOf(repeat(32, 5)),
];

class Bits {
  private bytes: Buffer = Buffer.alloc(0);
  private position = 0;

  constructor(
    private readonly archive: ArchiveBytes,
    private start: number,
    private readonly end: number,
  ) {}

  get isLow(): boolean {
    const left = this.bytes.length - (this.position >> 3);
    return left < RESERVE_BYTES && this.start + this.bytes.length < this.end;
  }

  async refill(): Promise<void> {
    this.start += this.position >> 3;
    this.position &= 7;
    this.bytes = await this.archive.read(this.start, Math.min(WINDOW_BYTES, this.end - this.start));
  }

  private bit(): number {
    if (this.position >> 3 >= this.bytes.length) throw new Error('unexpected end of file');
    return (this.bytes[this.position >> 3]! >> (this.position++ & 7)) & 1;
  }

  take(count: number): number {
    let value = 0;
    for (let index = 0; index < count; index++) value |= this.bit() << index;
    return value;
  }

  align(): void {
    this.take(-this.position & 7);
  }

  symbol({ counts, symbols }: Code): number {
    for (let length = 1, code = 0, index = 0; length < 16; length++) {
      code = (code << 1) | this.bit();
      if (code < counts[length]!) return symbols[index + code]!;
      index += counts[length]!;
      code -= counts[length]!;
    }
    throw new Error('invalid code');
  }
}

function readCodes(bits: Bits): [Code, Code] {
  const [literals, distances, listed] = [bits.take(5) + 257, bits.take(5) + 1, bits.take(4) + 4];
  const codeLengths = repeat(19, 0);
  for (const symbol of CODE_LENGTH_ORDER.slice(0, listed)) codeLengths[symbol] = bits.take(3);
  const code = codeOf(codeLengths);
  const lengths: number[] = [];
  while (lengths.length < literals + distances) {
    const symbol = bits.symbol(code);
    if (symbol < 16) lengths.push(symbol);
    else if (symbol === 16) lengths.push(...repeat(3 + bits.take(2), lengths.at(-1) ?? 0));
    else lengths.push(...repeat(symbol === 17 ? 3 + bits.take(3) : 11 + bits.take(7), 0));
  }
  return [
    codeOf(lengths.slice(0, literals)),
    codeOf(lengths.slice(literals, literals + distances)),
  ];
}

function readLength(bits: Bits, symbol: number): number {
  const code = symbol - 257;
  if (code > 28) throw new Error('invalid length');
  if (code === 28) return 3 + bits.take(16);
  if (code < 8) return 3 + code;
  const extra = (code >> 2) - 1;
  return 3 + ((4 + (code & 3)) << extra) + bits.take(extra);
}

function readDistance(bits: Bits, code: number): number {
  if (code < 4) return 1 + code;
  const extra = (code >> 1) - 1;
  return 1 + ((2 + (code & 1)) << extra) + bits.take(extra);
}

export async function* inflate64(
  archive: ArchiveBytes,
  start: number,
  length: number,
): AsyncGenerator<Buffer> {
  const bits = new Bits(archive, start, Math.min(start + length, archive.size));
  const output = Buffer.alloc(FLUSH_AT + MAX_MATCH_BYTES);
  let filled = 0;
  let given = 0;
  const flush = () => {
    const fresh = Buffer.from(output.subarray(given, filled));
    output.copyWithin(0, Math.max(0, filled - WINDOW_BYTES), filled);
    given = filled = Math.min(filled, WINDOW_BYTES);
    return fresh;
  };
  try {
    for (let isLast = false; !isLast;) {
      if (bits.isLow) await bits.refill();
      isLast = bits.take(1) === 1;
      const kind = bits.take(2);
      if (kind === 3) throw new Error('invalid block type');
      if (kind === 0) {
        bits.align();
        for (let left = bits.take(32) & 0xffff; left > 0; left--) {
          if (bits.isLow) await bits.refill();
          const byte = bits.take(8);
          output[filled++] = byte;
        }
        if (filled >= FLUSH_AT) yield flush();
        continue;
      }
      const [literals, distances] = kind === 1 ? FIXED : readCodes(bits);
      for (let symbol; (symbol = bits.symbol(literals)) !== END_OF_BLOCK;) {
        if (symbol < END_OF_BLOCK) output[filled++] = symbol;
        else {
          const end = filled + readLength(bits, symbol);
          const distance = readDistance(bits, bits.symbol(distances));
          if (distance > filled) throw new Error('invalid distance too far back');
          for (; filled < end; filled++) output[filled] = output[filled - distance]!;
        }
        if (filled >= FLUSH_AT) yield flush();
        if (bits.isLow) await bits.refill();
      }
    }
  } catch (error) {
    yield flush();
    throw error;
  }
  yield flush();
}
