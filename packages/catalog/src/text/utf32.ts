import iconv from 'iconv-lite';

export type Utf32 = 'utf-32le' | 'utf-32be';

export function markedUtf32(head: Buffer): Utf32 | undefined {
  const mark = head.toString('hex', 0, 4);
  if (mark === 'fffe0000') return 'utf-32le';
  return mark === '0000feff' ? 'utf-32be' : undefined;
}

export const decodeUtf32 = (bytes: Buffer, order: Utf32): string => iconv.decode(bytes, order);
