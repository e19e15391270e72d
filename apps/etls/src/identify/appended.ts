import type { ContentType } from '#etl';
import { hasAt, numberAt, type Sample, SEARCH_BYTES } from './sample.js';

/** Each with more than its signature, which a program that reads such archives has too. */
const PAYLOAD =
  // eslint-disable-next-line no-control-regex
  /7z\xbc\xaf'\x1c\0[\x02-\x04][^]{10}\0\0[^]{4}\0{4}|Rar!\x1a\x07(\0[^]{2}s|\x01\0[^]{5}\x01)|MSCF\0{4}[^]{4}\0{4}[^]{4}\0{4}\x03\x01|\xef\xbe\xad\xdeNullsoftInst|Inno Setup Setup Data \(|^(zlb\x1a|hsqs|\x1f\x8b\x08|\xfd7zXZ\0)/;
const SCRIPT_PAYLOAD =
  // eslint-disable-next-line no-control-regex
  /\n(\x1f\x8b\x08|\xfd7zXZ\0|BZh\d1AY&SY|\(\xb5\/\xfd|[^\0\n]{1,99}\0[^]{150,256}ustar)/;

const END_BYTES = 22;

/** Where a Windows program's sections end, and its resources if they are most of it. */
function windowsPlaces({ head, size }: Sample): number[] {
  const header = numberAt(head, 60, 4);
  if (!hasAt(head, header, 'PE\0\0')) return [0];
  const table = header + 24 + numberAt(head, header + 20, 2);
  const places = [0];
  for (let index = 0; index < Math.min(numberAt(head, header + 6, 2), 96); index++) {
    const at = table + 40 * index;
    const [length, start] = [numberAt(head, at + 16, 4), numberAt(head, at + 20, 4)];
    places[0] = Math.max(places[0]!, start + length);
    if (hasAt(head, at, '.rsrc') && length > size / 2) places.push(start);
  }
  return places;
}

/** Linkers put the table of sections last. */
function elfEnd(head: Buffer): number {
  const [table, entries] =
    head[4] === 2 ? [numberAt(head, 40, 6), 58] : [numberAt(head, 32, 4), 46];
  return table + numberAt(head, entries, 2) * numberAt(head, entries + 2, 2);
}

/** Whether `tail` has a zip's end record. Unless `mayGoOn`, only zeros may follow it. */
async function endsZip(file: Sample, tail: Buffer, mayGoOn: boolean): Promise<boolean> {
  const at = tail.lastIndexOf('PK\x05\x06', -END_BYTES, 'latin1');
  if (at < 0) return false;
  const after = tail.subarray(at + END_BYTES + numberAt(tail, at + 20, 2));
  if (!mayGoOn && after.some((byte) => byte !== 0)) return false;
  if (hasAt(tail, at - 20, 'PK\x06\x07')) return true;
  const directory = file.size - tail.length + at - numberAt(tail, at + 12, 4);
  return hasAt(await file.read(directory, 4), 0, 'PK\x01\x02');
}

/** An archive that follows something else: a program that extracts it, a script or a picture. */
export async function appendedArchive(
  file: Sample,
  type: ContentType,
): Promise<ContentType | undefined> {
  const isScript = hasAt(file.head, 0, '#!') && (type !== 'text' || file.tail.includes(0));
  const isProgram = type === 'exe' || type === 'elf' || type === 'macho';
  const mayGoOn = isProgram || isScript || type === 'unknown';
  const hasZip = await endsZip(file, file.tail, mayGoOn);

  let places: number[] = [];
  if (type === 'exe') places = windowsPlaces(file);
  else if (type === 'elf') places = [elfEnd(file.head)];
  else if (hasAt(file.head, 0, '#!')) places = [0];
  for (const place of hasZip ? [] : places) {
    const text = (await file.read(place, SEARCH_BYTES)).toString('latin1');
    if (PAYLOAD.test(text) || (!isProgram && SCRIPT_PAYLOAD.test(text))) return 'sfx';
    // A signature or a long comment may have pushed the end record out of the tail.
    if (place > 0 && text.startsWith('PK\x03\x04')) return 'zip';
  }
  if (hasZip) return 'zip';
  if (!mayGoOn || file.size <= file.tail.length) return undefined;
  // A comment has at most 65,535 bytes.
  const longTail = await file.read(Math.max(0, file.size - 66_000), 66_000);
  return (await endsZip(file, longTail, true)) ? 'zip' : undefined;
}
