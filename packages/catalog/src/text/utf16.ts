import iconv from 'iconv-lite';

export type Utf16 = 'utf-16le' | 'utf-16be';

const SAMPLE_UNITS = 4096;
const [RARE, ALPHABETIC, SPACE, EAST_ASIAN] = [0, 1, 2, 3];

// prettier-ignore
const RANGES = [
  [0x21, 0x7e, ALPHABETIC], [0xa0, 0x17f, ALPHABETIC], [0x386, 0x3ce, ALPHABETIC],
  [0x400, 0x491, ALPHABETIC], [0x5d0, 0x5ea, ALPHABETIC], [0x60c, 0x6cc, ALPHABETIC],
  [0x901, 0x96f, ALPHABETIC], [0x1ea0, 0x1ef9, ALPHABETIC], [0x2010, 0x201e, ALPHABETIC],
  [9, 10, SPACE], [13, 13, SPACE], [0x20, 0x20, SPACE],
  [0xe01, 0xe59, EAST_ASIAN], [0x3000, 0x3011, EAST_ASIAN], [0x3041, 0x30fc, EAST_ASIAN],
  [0xff01, 0xff9f, EAST_ASIAN],
] as const;

/** The lead bytes under which each national standard keeps its everyday characters. */
const EVERYDAY = [
  ['gb2312', 0xb0, 0xd7],
  ['euc-jp', 0xb0, 0xcf],
  ['big5', 0xa4, 0xc5],
  ['euc-kr', 0xb0, 0xc8],
] as const;

function classifyUnits(): Uint8Array {
  const table = new Uint8Array(0x10000);
  for (const [first, last, kind] of RANGES) table.fill(kind, first, last + 1);
  for (const [encoding, first, last] of EVERYDAY) {
    const bytes: number[] = [];
    for (let lead = first; lead <= last; lead++) {
      for (let trail = 0xa1; trail <= 0xfe; trail++) bytes.push(lead, trail);
      if (encoding === 'big5')
        for (let trail = 0x40; trail <= 0x7e; trail++) bytes.push(lead, trail);
    }
    for (const character of iconv.decode(Buffer.from(bytes), encoding)) {
      if (character !== '\ufffd') table[character.charCodeAt(0)] = EAST_ASIAN;
    }
  }
  return table;
}

let kinds: Uint8Array | undefined;

/** Almost any two bytes are some character, but only in text are nearly all of them common ones. */
function isLikely(bytes: Buffer, encoding: Utf16): boolean {
  kinds ??= classifyUnits();
  const high = encoding === 'utf-16le' ? 1 : 0;
  const counts: [number, number, number, number] = [0, 0, 0, 0];
  const distinct = new Set<number>();
  let units = 0;
  for (let at = 0; at + 1 < bytes.length && units < SAMPLE_UNITS; at += 2) {
    const unit = (bytes[at + high]! << 8) | bytes[at + 1 - high]!;
    if (unit === 0) continue;
    counts[kinds[unit]!]!++;
    if (distinct.size < 8) distinct.add(unit);
    if (counts[RARE]! > 16 + ++units / 4) return false;
  }
  const hasWords = units < 200 || counts[SPACE]! > 0 || counts[EAST_ASIAN]! > 0;
  const isVaried = distinct.size >= Math.min(units / 2, 5);
  return units >= 2 && counts[RARE]! <= units / 6 && hasWords && isVaried;
}

export function markedUtf16(head: Buffer): Utf16 | undefined {
  if (head[0] === 0xff && head[1] === 0xfe) return 'utf-16le';
  if (head[0] === 0xfe && head[1] === 0xff) return 'utf-16be';
  return undefined;
}

/** The byte orders in which `bytes` read as text. Detection libraries know UTF-16 only by its mark. */
export function likelyUtf16(bytes: Buffer): Utf16[] {
  return (['utf-16le', 'utf-16be'] as const).filter((encoding) => isLikely(bytes, encoding));
}
