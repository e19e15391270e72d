export const DEPOT_HEADER_BYTES = 65_536;
export const DEPOT_EXTENSION = '.depot';

const MAGIC = 'Les depot\n';
const VERSION = 1;
const ALIGNMENT = 4096;

/** Where contents start. */
export interface Place {
  depotId: string;
  depotPath: string;
  offset: number;
}

export const depotFileName = (id: string): string => `${id}${DEPOT_EXTENSION}`;

/** The first position from `position` on at which contents may start. */
export function aligned(position: number): number {
  return Math.ceil(position / ALIGNMENT) * ALIGNMENT;
}

/** The magic text at 0, the version as 32 bits little-endian at 16, the id as text at 32. */
export function depotHeader(depotId: string): Buffer {
  const header = Buffer.alloc(DEPOT_HEADER_BYTES);
  header.write(MAGIC, 0, 'latin1');
  header.writeUInt32LE(VERSION, 16);
  header.write(depotId, 32, 'latin1');
  return header;
}

export const HEADER_FIELD_BYTES = 68;

/** Throws unless `head` starts the depot that `place` names, in a format that we can read. */
export function checkHeader(head: Buffer, place: Place): void {
  if (head.length < HEADER_FIELD_BYTES || head.toString('latin1', 0, MAGIC.length) !== MAGIC) {
    throw new Error(`${place.depotPath} is not a depot.`);
  }
  const version = head.readUInt32LE(16);
  if (version !== VERSION) {
    throw new Error(
      `${place.depotPath} is a depot of format ${version}; this Les reads format ${VERSION}.`,
    );
  }
  if (head.toString('latin1', 32, HEADER_FIELD_BYTES) !== place.depotId) {
    throw new Error(`${place.depotPath} is not the depot ${place.depotId}.`);
  }
}
