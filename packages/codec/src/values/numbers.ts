// A row's columns are signed and the structure's members are not. Two's complement keeps every bit.
export const toSigned16 = (value: number): number => (value << 16) >> 16;
export const toUnsigned16 = (value: number): number => value & 0xffff;
export const toSigned32 = (value: number): number => value | 0;
export const toUnsigned32 = (value: number): number => value >>> 0;

export const MAX_U32 = 0xffff_ffff;
export const MAX_U64 = 0xffff_ffff_ffff_ffffn;

export const toColumn64 = (value: bigint): string => BigInt.asIntN(64, value).toString();
export const fromColumn64 = (column: string): bigint => BigInt.asUintN(64, BigInt(column));

const scratch = new DataView(new ArrayBuffer(8));

export function doubleToBits(value: number): bigint {
  scratch.setFloat64(0, value);
  return scratch.getBigUint64(0);
}

export function bitsToDouble(bits: bigint): number {
  scratch.setBigUint64(0, bits);
  return scratch.getFloat64(0);
}

/** Spreads a value over 16-bit words. Assumption: the least significant word comes first. */
export function toWords(value: bigint, count: number): number[] {
  return Array.from({ length: count }, (_, i) => Number((value >> BigInt(16 * i)) & 0xffffn));
}

export function fromWords(words: readonly number[], start: number, count: number): bigint {
  return words
    .slice(start, start + count)
    .reduceRight((value, word) => (value << 16n) | BigInt(word), 0n);
}
