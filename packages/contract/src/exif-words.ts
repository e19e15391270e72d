import type { FileExif } from './file.js';

const withUnit = (value: number | null, unit: string, digits: number): string | null =>
  value === null ? null : `${Number(value.toFixed(digits))}${unit}`;

/** A photograph's metadata for people, the same on the page and in a terminal. Null where it has none. */
export function exifFacts(exif: FileExif): Record<string, string | null> {
  return {
    Make: exif.make,
    Model: exif.model,
    'Body serial number': exif.bodySerialNumber,
    'Lens serial number': exif.lensSerialNumber,
    'Camera’s clock': exif.deviceTime && `${exif.deviceTime.replace('T', ' ')}, zone unknown`,
    'GPS time': exif.gpsTime && exif.gpsTime.replace(/T(.{8}).*/, ' $1 UTC'),
    Latitude: withUnit(exif.latitude, '°', 6),
    Longitude: withUnit(exif.longitude, '°', 6),
    Altitude: withUnit(exif.altitude, ' m', 1),
    Heading: withUnit(exif.heading, '°', 1),
    'Focal length': withUnit(exif.focalLength, ' mm', 2),
    'Shutter count': withUnit(exif.shutterCount, '', 0),
  };
}
