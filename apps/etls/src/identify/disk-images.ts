import type { ContentType } from '#etl';
import { hasAt, numberAt, type Sample } from './sample.js';

/** Wrappers come before what they may wrap. */
const MARKS: [number, string, ContentType][] = [
  [0, 'EVF\t\r\n\xff\0', 'ewf'],
  [0, 'LVF\t\r\n\xff\0', 'ewf'],
  [0, 'EVF2\r\n\x81', 'ewf'],
  [0, 'LEF2\r\n\x81', 'ewf'],
  [0, 'AFF10\r\n\0', 'aff'],
  [0, 'ADSEGMENTEDFILE\0', 'ad1'],
  [0, 'conectix\0', 'vhd'],
  [0, 'vhdxfile', 'vhdx'],
  [0, 'KDMV', 'vmdk'],
  [0, 'COWD\x01\0', 'vmdk'],
  [0, 'QFI\xfb', 'qcow'],
  [0, 'QED\0', 'qcow'],
  [64, '\x7f\x10\xda\xbe', 'vdi'],
  [0, 'MSWIM\0\0\0', 'wim'],
  [0, 'encrcdsa\0', 'dmg'],
  [0, 'sprs\0\0\0', 'dmg'],
  [0, ':\xff&\xed', 'android-image'],
  [0, 'LUKS\xba\xbe', 'luks'],
  [3, '-FVE-FS-', 'bitlocker'],
  // BitLocker To Go poses as FAT32, and has its own GUID further on.
  [424, ';\xd6gI).\xd8J\x83\x99\xf6\xa39\xe3\xd0\x01', 'bitlocker'],
  [512, 'EFI PART\0\0\x01\0', 'gpt'],
  [4096, 'EFI PART\0\0\x01\0', 'gpt'],
  [512, 'LABELONE\x01\0', 'lvm'],
  [3, 'NTFS    ', 'ntfs'],
  [3, 'EXFAT   ', 'exfat'],
  [32, 'NXSB', 'apfs'],
  [0, 'XFSB\0', 'xfs'],
  [0, 'hsqs', 'squashfs'],
  [0, 'sqsh', 'squashfs'],
  [0, `\0${'\xff'.repeat(10)}\0\0\x02\0`, 'iso'],
];

const VOLUME_DESCRIPTORS = 32_768;
const BTRFS_MARK = 65_600;

const isPowerOfTwo = (value: number, least: number, most: number) =>
  value >= least && value <= most && (value & (value - 1)) === 0;

/** The label "FAT" is optional, so this goes by the jump and the BIOS parameter block. */
function isFat(head: Buffer): boolean {
  return (
    (head[0] === 0xeb || head[0] === 0xe9) &&
    isPowerOfTwo(numberAt(head, 11, 2), 512, 4096) &&
    isPowerOfTwo(head[13]!, 1, 128) &&
    numberAt(head, 14, 2) > 0 &&
    isPowerOfTwo(head[16]!, 1, 2) &&
    head[21]! >= 0xf0
  );
}

function isExt(head: Buffer): boolean {
  const [inodes, blockShift, revision] = [1024, 1048, 1100].map((at) => numberAt(head, at, 4));
  return hasAt(head, 1080, 'S\xef') && inodes! > 0 && blockShift! <= 6 && revision! <= 1;
}

function isHfsPlus(head: Buffer): boolean {
  const isMarked = hasAt(head, 1024, 'H+\0\x04') || hasAt(head, 1024, 'HX\0\x05');
  return isMarked && head.length >= 1536 && isPowerOfTwo(head.readUInt32BE(1064), 512, 2 ** 24);
}

/** Boot code and kernels end their first sector in the same way, and list no partition. */
function hasPartitions(head: Buffer): boolean {
  if (!hasAt(head, 510, 'U\xaa')) return false;
  const entries = [446, 462, 478, 494];
  return (
    entries.every((at) => (head[at]! & 0x7f) === 0) &&
    entries.some((at) => head[at + 4] !== 0 && numberAt(head, at + 12, 4) > 0)
  );
}

async function markedFurtherOn(file: Sample): Promise<ContentType | undefined> {
  const descriptor = await file.read(VOLUME_DESCRIPTORS, 8);
  if (hasAt(descriptor, 1, 'CD001\x01')) return 'iso';
  if (hasAt(descriptor, 1, 'BEA01\x01')) return 'udf';
  return hasAt(await file.read(BTRFS_MARK, 8), 0, '_BHRfS_M') ? 'btrfs' : undefined;
}

/** A disk whose start was wiped keeps a copy of its GPT header or NTFS boot sector in its last sector. */
function markedAtEnd({ tail }: Sample): ContentType | undefined {
  const starts = [512, 4096].map((sector) => tail.length - sector);
  if (starts.some((at) => hasAt(tail, at, 'EFI PART\0\0\x01\0'))) return 'gpt';
  return starts.some((at) => hasAt(tail, at + 3, 'NTFS    ')) ? 'ntfs' : undefined;
}

/** The kind of disk image whose mark a file has. `mayBeRaw`: its start is of no binary format. */
export async function diskImageType(
  file: Sample,
  mayBeRaw: boolean,
): Promise<ContentType | undefined> {
  const { head, tail } = file;
  if (hasAt(tail, tail.length - 512, 'koly\0\0\0\x04')) return 'dmg';
  if ([512, 511].some((back) => hasAt(tail, tail.length - back, 'conectix\0'))) return 'vhd';
  // Text may spell a mark, and every image has zeros in its first sectors.
  if (!head.includes(0)) return undefined;
  const marked = MARKS.find(([at, mark]) => hasAt(head, at, mark));
  if (marked) return marked[2];
  if (file.size <= 512) return undefined;
  if (isFat(head)) return 'fat';
  if (isExt(head)) return 'ext';
  if (isHfsPlus(head)) return 'hfs';
  return (
    (mayBeRaw ? await markedFurtherOn(file) : undefined) ??
    (hasPartitions(head) ? 'mbr' : undefined) ??
    (mayBeRaw ? markedAtEnd(file) : undefined)
  );
}
