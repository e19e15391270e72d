import type { ContentType } from '#etl';

/** The names that the program goes by. */
export const SEVEN_ZIP = ['7zz', '7z'];

/** For each type, the formats to try in turn, as 7-Zip names them. */
export const FORMATS: Partial<Record<ContentType, string[]>> = {
  '7z': ['7z'],
  rar: ['rar5', 'rar'],
  xz: ['xz'],
  lzma: ['lzma'],
  bz2: ['bzip2'],
  Z: ['z'],
  cab: ['cab'],
  arj: ['arj'],
  lzh: ['lzh'],
  cpio: ['cpio'],
  'ar-files': ['ar'],
  deb: ['ar'],
  xar: ['xar'],
  rpm: ['rpm'],
  msi: ['compound'],
  chm: ['chm'],
  // Left to itself, 7-Zip would give a program's sections where it finds no archive.
  sfx: ['nsis', '7z', 'rar5', 'rar', 'cab'],
  // A disc with both may have only a stub in its ISO 9660 tree.
  iso: ['udf', 'iso'],
  udf: ['udf', 'iso'],
  dmg: ['dmg'],
  wim: ['wim'],
  squashfs: ['squashfs'],
};
