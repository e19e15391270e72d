import { FRAME_LAYOUT, STATUS_FRAME_LAYOUT, type Codec, type LayoutField } from '#codec';

export interface Member extends LayoutField {
  /** The bytes that carry its value, and those after them that a reader ignores. */
  used: string[];
  unused: string[];
  value: string;
}

const hex = (bytes: Uint8Array): string[] =>
  Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0'));

const littleEndian = (bytes: Uint8Array): bigint => BigInt(`0x${hex(bytes).reverse().join('')}`);

function guidText(bytes: Uint8Array, order: Codec['guidOrder']): string {
  const groups = [0, 4, 6, 8, 10].map((start, i, starts) => hex(bytes.slice(start, starts[i + 1])));
  if (order === 'windows') groups.slice(0, 3).forEach((group) => group.reverse());
  return groups.map((group) => group.join('')).join('-');
}

function usedLength({ type }: LayoutField, bytes: Uint8Array): number {
  if (type === 'ignored') return 0;
  if (type === 'words') return Math.ceil((bytes.findLastIndex(Boolean) + 1) / 2) * 2;
  return type === 'string' && bytes.includes(0) ? bytes.indexOf(0) : bytes.length;
}

function valueOf({ type }: LayoutField, used: Uint8Array, order: Codec['guidOrder']): string {
  switch (type) {
    case 'guid':
      return guidText(used, order);
    case 'integer':
      return `${littleEndian(used)}`;
    case 'words':
      return `[${Array.from({ length: used.length / 2 }, (_, i) => littleEndian(used.subarray(2 * i, 2 * i + 2))).join(', ')}]`;
    case 'string':
      return JSON.stringify(new TextDecoder().decode(used));
    case 'ignored':
      return 'ignored';
  }
}

/** Each member of a structure, with its bytes and what they say. */
export function membersOf(frame: Uint8Array, order: Codec['guidOrder']): Member[] {
  const layout: readonly LayoutField[] = frame.length === 120 ? STATUS_FRAME_LAYOUT : FRAME_LAYOUT;
  return layout.map((field) => {
    const bytes = frame.subarray(field.offset, field.offset + field.size);
    const used = bytes.subarray(0, usedLength(field, bytes));
    const unused = hex(bytes.subarray(used.length));
    return { ...field, used: hex(used), unused, value: valueOf(field, used, order) };
  });
}
