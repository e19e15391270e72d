/** 7-Zip reads one tree of a disc's first session. This finds the files that only the others list (ECMA-119). */
import { DamagedError } from '#etl';
import type { ArchiveBytes } from '../archive-bytes.js';
import type { Member } from '../member.js';
import type { Entry } from './listing.js';

const SECTOR = 2048;
const FIRST_DESCRIPTOR = 16 * SECTOR;
const PRIMARY = '\x01CD001\x01';
const IS_FOLDER = 0x02;
const HAS_MORE_EXTENTS = 0x80;

interface Extent {
  start: number;
  size: number;
}

interface DiscFile {
  /** As each tree names it. */
  paths: string[];
  extents: Extent[];
  size: number;
}

const extentOf = (record: Buffer): Extent => ({
  start: (record.readUInt32LE(2) + record[1]!) * SECTOR,
  size: record.readUInt32LE(10),
});

async function* recordsIn(disc: ArchiveBytes, { start, size }: Extent): AsyncGenerator<Buffer> {
  for (let at = start; at < Math.min(start + size, disc.size); at += SECTOR) {
    let rest = await disc.read(at, SECTOR);
    for (; rest.length > 33 && rest[0]! > 33; rest = rest.subarray(rest[0]))
      yield rest.subarray(0, rest[0]);
  }
}

function nameIn(record: Buffer, isJoliet: boolean): string {
  const bytes = Buffer.from(record.subarray(33, 33 + record[32]!));
  const isWide = isJoliet && bytes.length % 2 === 0;
  return (isWide ? bytes.swap16().toString('utf16le') : bytes.toString()).replace(/\.?;\d+$/, '');
}

/** The root of each tree that the descriptors from this place on describe. */
async function* rootsAt(
  disc: ArchiveBytes,
  start: number,
): AsyncGenerator<Extent & { isJoliet: boolean }> {
  for (let at = start; ; at += SECTOR) {
    const descriptor = await disc.read(at, SECTOR);
    const [type] = descriptor;
    if (
      descriptor.length < SECTOR ||
      descriptor.toString('latin1', 1, 6) !== 'CD001' ||
      type === 255
    )
      return;
    if (type === 1 || type === 2)
      yield {
        ...extentOf(descriptor.subarray(156)),
        isJoliet: descriptor.toString('latin1', 88, 90) === '%/',
      };
  }
}

async function* sessionsOf(disc: ArchiveBytes): AsyncGenerator<number> {
  const first = await disc.read(FIRST_DESCRIPTOR, SECTOR);
  if (first.length < SECTOR || first.toString('latin1', 0, 7) !== PRIMARY) return;
  yield FIRST_DESCRIPTOR;
  for await (const at of disc.find(PRIMARY, first.readUInt32LE(80) * SECTOR, disc.size))
    if (at % SECTOR === 0) yield at;
}

async function filesOf(disc: ArchiveBytes): Promise<DiscFile[]> {
  const files = new Map<string, DiscFile>();
  const visited = new Set<number>();
  for await (const session of sessionsOf(disc)) {
    for await (const { isJoliet, ...root } of rootsAt(disc, session)) {
      const folders = [{ ...root, path: '' }];
      for (const folder of folders) {
        if (visited.has(folder.start)) continue;
        visited.add(folder.start);
        let extents: Extent[] = [];
        for await (const record of recordsIn(disc, folder)) {
          if (record.length < 34 || (record[32] === 1 && record[33]! <= 1)) continue;
          const path = folder.path + nameIn(record, isJoliet);
          if (record[25]! & IS_FOLDER) folders.push({ ...extentOf(record), path: `${path}/` });
          else extents.push(extentOf(record));
          if (record[25]! & (IS_FOLDER | HAS_MORE_EXTENTS)) continue;
          const size = extents.reduce((sum, extent) => sum + extent.size, 0);
          const key = `${extents[0]!.start} ${size}`;
          if (size > 0 && !files.get(key)?.paths.push(path))
            files.set(key, { paths: [path], extents, size });
          extents = [];
        }
      }
    }
  }
  return [...files.values()];
}

function countBySize(items: { size?: number }[]): Map<number | undefined, number> {
  const counts = new Map<number | undefined, number>();
  for (const { size } of items) counts.set(size, (counts.get(size) ?? 0) + 1);
  return counts;
}

async function* contentsOf(disc: ArchiveBytes, { extents }: DiscFile): AsyncGenerator<Buffer> {
  for (const { start, size } of extents) {
    yield* disc.chunks(start, size);
    if (start + size > disc.size) throw new DamagedError('the disc ends before it does');
  }
}

/** 7-Zip does not say where a member lies, so files are matched by their sizes, and then by their names. */
export async function* unlistedOnDisc(disc: ArchiveBytes, listed: Entry[]): AsyncGenerator<Member> {
  const files = await filesOf(disc);
  const [onDisc, inListing] = [countBySize(files), countBySize(listed)];
  const named = new Set(
    listed.map(
      ({ name = '', size }) => `${size} ${Buffer.from(name, 'latin1').toString().toLowerCase()}`,
    ),
  );
  for (const file of files) {
    const { size, paths } = file;
    if (onDisc.get(size)! <= (inListing.get(size) ?? 0)) continue;
    // A later session may hold another file under the same name, so each listed name stands for one.
    if (paths.some((path) => named.delete(`${size} ${path.toLowerCase()}`))) continue;
    const name = Buffer.from(`[other trees]/${paths.at(-1)}`);
    yield { name, kind: 'file', declaredSize: size, read: () => contentsOf(disc, file) };
  }
}
