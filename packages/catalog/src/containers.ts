import type { ContentType } from './content-types.js';

export interface Container {
  /** Such as "a 7z archive". */
  what: string;
  /** Such as "7-Zip". */
  openedBy: string;
}

const sevenZip = (what: string): Container => ({ what, openedBy: '7-Zip' });
const sleuthKit = (what: string): Container => ({ what, openedBy: 'The Sleuth Kit' });
const qemu = (what: string): Container => ({ what, openedBy: 'qemu-img and The Sleuth Kit' });
const mounted = (what: string): Container => ({ what, openedBy: 'a read-only mount on Linux' });

/**
 * The types of file that hold others. A load must have each such file opened, or report it.
 * `disk-image` is not among them, since a file's name is enough to give it that type.
 */
export const CONTAINERS: Partial<Record<ContentType, Container>> = {
  zip: { what: 'a zip archive', openedBy: 'Expand' },
  tar: { what: 'a tar archive', openedBy: 'Expand' },
  gz: { what: 'a gzip file', openedBy: 'Expand' },
  '7z': sevenZip('a 7z archive'),
  rar: sevenZip('a RAR archive'),
  xz: sevenZip('an xz file'),
  lzma: sevenZip('an LZMA file'),
  bz2: sevenZip('a bzip2 file'),
  Z: sevenZip('a file packed by compress'),
  cab: sevenZip('a cabinet archive'),
  arj: sevenZip('an ARJ archive'),
  lzh: sevenZip('an LHA archive'),
  cpio: sevenZip('a cpio archive'),
  'ar-files': sevenZip('an ar archive'),
  xar: sevenZip('a xar archive'),
  deb: sevenZip('a Debian package'),
  rpm: sevenZip('an RPM package'),
  msi: sevenZip('a Windows installer'),
  chm: sevenZip('a compiled help file'),
  sfx: sevenZip('a self-extracting archive'),
  split: { what: 'a part of a split archive or image', openedBy: '7-Zip, given all the parts' },
  zst: { what: 'a Zstandard file', openedBy: 'zstd' },
  lz: { what: 'an lzip file', openedBy: 'lzip' },
  lz4: { what: 'an LZ4 file', openedBy: 'lz4' },
  lzo: { what: 'an lzop file', openedBy: 'lzop' },
  zisofs: { what: 'a file packed for an ISO image (zisofs)', openedBy: 'mkzftree -u' },
  ace: { what: 'an ACE archive', openedBy: 'unace' },
  sit: { what: 'a StuffIt archive', openedBy: 'unar' },
  asar: { what: 'an Electron archive', openedBy: 'asar' },
  'android-backup': { what: 'an Android backup', openedBy: 'Android Backup Extractor' },

  ewf: { what: 'an EnCase evidence file', openedBy: 'libewf and The Sleuth Kit' },
  aff: { what: 'an AFF image', openedBy: 'AFFLIB and The Sleuth Kit' },
  ad1: { what: 'an AD1 image', openedBy: 'FTK Imager' },
  'android-image': { what: 'an Android sparse image', openedBy: 'simg2img and The Sleuth Kit' },
  mbr: sleuthKit('a disk image with an MBR partition table'),
  gpt: sleuthKit('a disk image with a GUID partition table'),
  fat: sleuthKit('a FAT image'),
  exfat: sleuthKit('an exFAT image'),
  ntfs: sleuthKit('an NTFS image'),
  ext: sleuthKit('an ext2, ext3 or ext4 image'),
  hfs: sleuthKit('an HFS+ image'),
  apfs: sleuthKit('an APFS image'),
  xfs: mounted('an XFS image'),
  btrfs: mounted('a Btrfs image'),
  lvm: mounted('an LVM volume'),
  vhd: qemu('a VHD disk'),
  vhdx: qemu('a VHDX disk'),
  vmdk: qemu('a VMware disk'),
  qcow: qemu('a QEMU disk'),
  vdi: qemu('a VirtualBox disk'),
  iso: sevenZip('an ISO 9660 image'),
  udf: sevenZip('a UDF image'),
  dmg: sevenZip('an Apple disk image'),
  wim: sevenZip('a Windows image (WIM)'),
  squashfs: sevenZip('a SquashFS image'),

  eml: { what: 'a mail with attachments or encoded parts', openedBy: 'Expand' },
  mbox: { what: 'a mailbox', openedBy: 'Expand' },
  mmdf: { what: 'an MMDF mailbox', openedBy: 'Mutt' },
  pst: { what: 'an Outlook mailbox', openedBy: 'readpst' },
  msg: { what: 'an Outlook message', openedBy: 'msgconvert' },
  tnef: { what: 'a TNEF attachment', openedBy: 'tnef' },
  dbx: { what: 'an Outlook Express mailbox', openedBy: 'UnDBX' },

  luks: { what: 'a LUKS volume', openedBy: 'cryptsetup, given the key' },
  bitlocker: { what: 'a BitLocker volume', openedBy: 'dislocker, given the key' },
  'encrypted-office': {
    what: 'an encrypted Office document',
    openedBy: 'msoffcrypto-tool, given the password',
  },
  'encrypted-pdf': { what: 'an encrypted PDF', openedBy: 'qpdf, given the password if it has one' },
  pgp: { what: 'a PGP message', openedBy: 'GnuPG, given the key' },
  gpg: { what: 'a file encrypted with PGP', openedBy: 'GnuPG, given the key' },
  age: { what: 'a file encrypted with age', openedBy: 'age, given the key' },
  openssl: { what: 'a file encrypted with OpenSSL', openedBy: 'openssl enc, given the password' },
  kdbx: { what: 'a KeePass database', openedBy: 'KeePass, given the password' },
};
