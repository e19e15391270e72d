import { CodecError } from '../values/codec-error.js';
import { guidToHex, hexToGuid } from '../values/guid.js';
import { decodeWindows1252 } from '../values/windows-1252.js';
import type { LayoutField } from './layout.js';

export type GuidOrder = 'windows' | 'rfc';

/** Assumption: GUIDs have the Windows layout, whose first three groups are little-endian. */
const BYTE_PLACES: Record<GuidOrder, number[]> = {
  windows: [3, 2, 1, 0, 5, 4, 7, 6, 8, 9, 10, 11, 12, 13, 14, 15],
  rfc: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15],
};

const HEX = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));
const utf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
const encoder = new TextEncoder();

/** The bytes of one C structure, with access to the members that DataView cannot read. */
export class Struct {
  readonly view: DataView;
  private readonly places: number[];

  constructor(
    readonly bytes: Uint8Array,
    size: number,
    guidOrder: GuidOrder,
  ) {
    if (bytes.length !== size) {
      throw new CodecError(`The structure is ${size} bytes long, and this is ${bytes.length}`);
    }
    this.view = new DataView(bytes.buffer, bytes.byteOffset, size);
    this.places = BYTE_PLACES[guidOrder];
  }

  guid({ offset }: LayoutField): string {
    let hex = '';
    for (const place of this.places) hex += HEX[this.view.getUint8(offset + place)];
    return hexToGuid(hex);
  }

  setGuid({ offset }: LayoutField, guid: string): void {
    const hex = guidToHex(guid);
    this.places.forEach((place, i) => {
      this.bytes[offset + place] = parseInt(hex.slice(2 * i, 2 * i + 2), 16);
    });
  }

  /** Assumption: a string is UTF-8 or, failing that, Windows-1252. */
  string({ name, offset, size }: LayoutField): string {
    const end = this.bytes.subarray(offset, offset + size).indexOf(0);
    if (end < 0) throw new CodecError(`${name} has no NUL to end it within its ${size} bytes`);
    const text = this.bytes.subarray(offset, offset + end);
    try {
      return utf8.decode(text);
    } catch {
      return decodeWindows1252(text);
    }
  }

  setString({ name, offset, size }: LayoutField, text: string): void {
    const encoded = encoder.encode(text);
    if (encoded.length >= size) {
      throw new CodecError(
        `${name} needs ${encoded.length} bytes, and the structure has room for ${size - 1}`,
      );
    }
    this.bytes.set(encoded, offset);
  }
}
