const GENERAL = {
  /** Every identified file has this among its types, so a route for it gets them all. */
  any: 1,
  unknown: 2,
  empty: 3,
  text: 4,
  'disk-image': 5,
  /** A format that the detector knows and this table does not. */
  other: 6,
  image: 7,
  audio: 8,
  video: 9,
} as const;

const FIRST_FORMAT = 100;

/** Numbered by position, and the numbers are stored: only ever add to the end. */
// prettier-ignore
const FORMATS = [
  'jpg', 'png', 'apng', 'gif', 'webp', 'flif', 'xcf', 'cr2', 'cr3', 'orf', // 100
  'arw', 'dng', 'nef', 'rw2', 'raf', 'tif', 'bmp', 'icns', 'jxr', 'psd',
  'indd', 'zip', 'tar', 'rar', 'gz', 'bz2', '7z', 'dmg', 'mp4', 'mid',
  'mkv', 'webm', 'mov', 'avi', 'mpg', 'mp2', 'mp3', 'm4a', 'oga', 'ogg',
  'ogv', 'opus', 'flac', 'wav', 'spx', 'amr', 'pdf', 'epub', 'elf', 'macho',
  'exe', 'swf', 'rtf', 'wasm', 'woff', 'woff2', 'eot', 'ttf', 'otf', 'ttc', // 150
  'ico', 'flv', 'ps', 'xz', 'sqlite', 'nes', 'crx', 'xpi', 'cab', 'deb',
  'ar', 'rpm', 'Z', 'lz', 'cfb', 'mxf', 'mts', 'blend', 'bpg', 'docx',
  'pptx', 'xlsx', '3gp', '3g2', 'j2c', 'jp2', 'jpm', 'jpx', 'mj2', 'aif',
  'qcp', 'odt', 'ods', 'odp', 'xml', 'mobi', 'heic', 'cur', 'ktx', 'ape',
  'wv', 'dcm', 'ics', 'glb', 'pcap', 'dsf', 'lnk', 'alias', 'voc', 'ac3', // 200
  'm4v', 'm4p', 'm4b', 'f4v', 'f4p', 'f4b', 'f4a', 'mie', 'asf', 'ogm',
  'ogx', 'mpc', 'arrow', 'shp', 'aac', 'mp1', 'it', 's3m', 'xm', 'skp',
  'avif', 'eps', 'lzh', 'pgp', 'asar', 'stl', 'chm', '3mf', 'zst', 'jxl',
  'vcf', 'jls', 'pst', 'dwg', 'parquet', 'class', 'arj', 'cpio', 'ace', 'avro',
  'icc', 'fbx', 'vsdx', 'vtt', 'apk', 'drc', 'lz4', 'potx', 'xltx', 'dotx', // 250
  'xltm', 'ott', 'ots', 'otp', 'odg', 'otg', 'xlsm', 'docm', 'dotm', 'potm',
  'pptm', 'jar', 'jmp', 'rm', 'sav', 'ppsm', 'ppsx', 'reg', 'dat', 'sfx',
  'split', 'xar', 'lzma', 'lzo', 'sit', 'ar-files', 'msi', 'ewf', 'aff', 'ad1',
  'mbr', 'gpt', 'fat', 'exfat', 'ntfs', 'ext', 'hfs', 'apfs', 'xfs', 'btrfs',
  'iso', 'udf', 'vhd', 'vhdx', 'vmdk', 'qcow', 'vdi', 'wim', 'squashfs', 'lvm', // 300
  'android-image', 'android-backup', 'luks', 'bitlocker', 'eml', 'mbox', 'msg', 'tnef', 'dbx', 'encrypted-office',
  'encrypted-pdf', 'gpg', 'age', 'openssl', 'kdbx', 'zisofs', 'mmdf',
] as const;

export type ContentType = keyof typeof GENERAL | (typeof FORMATS)[number];

let lastUnknown: string | undefined;

/** As a prototype it sees only the names that are missing, and leaves the table a plain, fast object. */
const rememberUnknown = new Proxy(
  {},
  {
    get(target, name, receiver): unknown {
      if (typeof name === 'string' && !(name in target) && name !== 'then' && name !== 'toJSON')
        lastUnknown = name;
      return Reflect.get(target, name, receiver);
    },
  },
);

/** The name last looked for in vain in `CONTENT_TYPES`: the likely source of an undefined type. */
export function lastUnknownTypeName(): string | undefined {
  return lastUnknown;
}

/** The numbers that Identify gives to files. They are our own, clear of 42 and the control types. */
export const CONTENT_TYPES = Object.freeze(
  Object.setPrototypeOf(
    {
      ...GENERAL,
      ...Object.fromEntries(FORMATS.map((name, index) => [name, FIRST_FORMAT + index])),
    },
    rememberUnknown,
  ),
) as Readonly<Record<ContentType, number>>;

const NAMES = new Map(Object.entries(CONTENT_TYPES).map(([name, type]) => [type, name]));

export function contentTypeName(type: number): ContentType | undefined {
  return NAMES.get(type) as ContentType | undefined;
}
