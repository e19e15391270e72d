import type { ContentType } from '#etl';
import { hasAt, numberAt, type Sample } from './sample.js';

const ENTRY_BYTES = 128;
const MAX_DIRECTORY_SECTORS = 16;
/** How many sectors of the allocation table the header lists. */
const LISTED_SECTORS = 109;
/** A shorter stream lies in the mini stream. Word and Excel pad theirs to this length. */
const SMALL_STREAM_BYTES = 4096;
const INSTALLER_CLASS = '\x84\x10\x0c\0\0\0\0\0\xc0\0\0\0\0\0\0F';
const WORD_IS_ENCRYPTED = 0x100;
const EXCEL_FILE_PASS = 0x2f;

async function* directoryEntries(file: Sample, sectorBytes: number): AsyncGenerator<Buffer> {
  const perSector = sectorBytes / 4;
  let sector = numberAt(file.head, 48, 4);
  for (let count = 0; count < MAX_DIRECTORY_SECTORS; count++) {
    const bytes = await file.read((sector + 1) * sectorBytes, sectorBytes);
    if (bytes.length < ENTRY_BYTES) return;
    for (let at = 0; at < bytes.length; at += ENTRY_BYTES) {
      yield bytes.subarray(at, at + ENTRY_BYTES);
    }
    const index = Math.floor(sector / perSector);
    if (index >= LISTED_SECTORS) {
      // The chain would take many reads to follow, and a directory is mostly in one piece.
      sector++;
      continue;
    }
    const table = (numberAt(file.head, 76 + 4 * index, 4) + 1) * sectorBytes;
    sector = numberAt(await file.read(table + 4 * (sector % perSector), 4), 0, 4);
  }
}

/** What a Microsoft compound file holds, by the names of its streams. */
export async function compoundType(file: Sample): Promise<ContentType | undefined> {
  const sectorBytes = numberAt(file.head, 30, 2) === 12 ? 4096 : 512;
  for await (const entry of directoryEntries(file, sectorBytes)) {
    const name = entry.toString('utf16le', 0, 64).split('\0', 1)[0]!;
    if (hasAt(entry, 80, INSTALLER_CLASS)) return 'msi';
    if (/^__(substg1\.0_|nameid_version|properties_version)/.test(name)) return 'msg';
    if (/^Encrypt(edPackage|ionInfo|edSummary)$/.test(name)) return 'encrypted-office';
    if (name !== 'WordDocument' && name !== 'Workbook') continue;
    if (numberAt(entry, 120, 4) < SMALL_STREAM_BYTES) continue;
    const start = await file.read((numberAt(entry, 116, 4) + 1) * sectorBytes, 64);
    const isEncrypted =
      name === 'WordDocument'
        ? numberAt(start, 10, 2) & WORD_IS_ENCRYPTED
        : numberAt(start, 4 + numberAt(start, 2, 2), 2) === EXCEL_FILE_PASS;
    if (isEncrypted) return 'encrypted-office';
  }
  return undefined;
}
