import exifr from 'exifr';

export interface Exif {
  /** Where the EXIF data starts in the file. */
  offset: number;
  make?: string;
  model?: string;
  bodySerialNumber?: string;
  lensSerialNumber?: string;
  /** The camera's own clock, read as if it kept UTC. */
  deviceTime?: Date;
  gpsTime?: Date;
  latitude?: number;
  longitude?: number;
  altitude?: number;
  heading?: number;
  focalLength?: number;
  shutterCount?: number;
}

type Tags = Record<string, unknown> & { errors?: unknown[] };

const TIFF_STARTS = ['II*\0', 'MM\0*'];

const isTiff = (bytes: Buffer, at: number) =>
  TIFF_STARTS.includes(bytes.toString('latin1', at, at + 4));

/** What comes before the data in JPEG and HEIF, in PNG, and in WebP, and how long before. */
const LABELS = [
  ['Exif\0\0', 6],
  ['eXIf', 4],
  ['EXIF', 8],
] as const;

const LONGEST_HEIF_PREFIX = 64;

/** HEIF and AVIF need no label: the data follows a 32-bit count of the bytes that lie between. */
function findTiffInHeif(bytes: Buffer): number | undefined {
  for (const start of TIFF_STARTS) {
    for (let at = bytes.indexOf(start); at >= 0; at = bytes.indexOf(start, at + 1)) {
      for (let between = 0; between <= Math.min(LONGEST_HEIF_PREFIX, at - 4); between++) {
        if (bytes.readUInt32BE(at - between - 4) === between) return at;
      }
    }
  }
  return undefined;
}

/** EXIF data is a small TIFF, whatever holds it. */
function findTiff(bytes: Buffer): number | undefined {
  if (isTiff(bytes, 0)) return 0;
  for (const [label, distance] of LABELS) {
    for (let at = bytes.indexOf(label); at >= 0; at = bytes.indexOf(label, at + 1)) {
      if (isTiff(bytes, at + distance)) return at + distance;
    }
  }
  return bytes.toString('latin1', 4, 8) === 'ftyp' ? findTiffInHeif(bytes) : undefined;
}

function text(value: unknown): string | undefined {
  if (typeof value !== 'string') return undefined;
  const clean = value.split('\0')[0]!.slice(0, 127);
  return clean.replace(/[\p{Cc}\p{Surrogate}]/gu, ' ').trim() || undefined;
}

function number(value: unknown): number | undefined {
  return typeof value === 'number' && Number.isFinite(value) ? value : undefined;
}

/** Degrees or hours, from three numbers with their minutes and seconds. */
function sexagesimal(value: unknown): number | undefined {
  if (!Array.isArray(value) && !(value instanceof Float64Array)) return undefined;
  return number(value[0] + (value[1] || 0) / 60 + (value[2] || 0) / 3600);
}

const signed = (value: number | undefined, isNegative: boolean) =>
  value && isNegative ? -value : value;

function time(value: unknown, hours = 0): Date | undefined {
  const match = /^(\d{4})[:-](\d\d)[:-](\d\d)(?:[ T](\d\d:\d\d:\d\d))?/.exec(text(value) ?? '');
  if (!match) return undefined;
  // Some phones count hours from 1 to 24. Only 24:00:00 itself is the day's end, as in ISO 8601.
  const clock = (match[4] ?? '00:00:00').replace(/^24(?!:00:00)/, '00');
  const day = Date.parse(`${match[1]}-${match[2]}-${match[3]}T${clock}Z`);
  const date = new Date(day + Math.round(hours * 3_600_000));
  // A message's times start in 1601, and a camera whose clock is unset writes zeros.
  return date.getUTCFullYear() > 1601 && date.getUTCFullYear() <= 9999 ? date : undefined;
}

/** Undefined when an image says nothing of its camera, time or place. Throws on damaged data. */
export async function readExif(bytes: Buffer): Promise<Exif | undefined> {
  const offset = findTiff(bytes);
  if (offset === undefined) return undefined;
  const options = { reviveValues: false, translateValues: false };
  const tags = ((await exifr.parse(bytes.subarray(offset), options)) ?? {}) as Tags;
  const gpsHours = sexagesimal(tags.GPSTimeStamp);
  const count = number(tags.ImageNumber);
  const fields = {
    make: text(tags.Make),
    model: text(tags.Model),
    bodySerialNumber: text(tags.SerialNumber),
    lensSerialNumber: text(tags.LensSerialNumber),
    deviceTime: time(tags.DateTimeOriginal) ?? time(tags.CreateDate) ?? time(tags.ModifyDate),
    gpsTime: gpsHours === undefined ? undefined : time(tags.GPSDateStamp, gpsHours),
    latitude: signed(sexagesimal(tags.GPSLatitude), tags.GPSLatitudeRef === 'S'),
    longitude: signed(sexagesimal(tags.GPSLongitude), tags.GPSLongitudeRef === 'W'),
    altitude: signed(number(tags.GPSAltitude), Number(tags.GPSAltitudeRef) === 1),
    heading: number(tags.GPSImgDirection),
    focalLength: number(tags.FocalLength),
    shutterCount: count === (count! | 0) ? count : undefined,
  };
  if (Object.values(fields).some((value) => value !== undefined)) return { offset, ...fields };
  if (tags.errors?.length) throw tags.errors[0];
  return undefined;
}
