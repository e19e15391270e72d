import { guidToHex, hexToGuid } from '../values/guid.js';
import type { KindMapping } from '../values/kind.js';
import type { ExifMessage } from '../values/messages.js';
import {
  bitsToDouble,
  doubleToBits,
  fromWords,
  toSigned32,
  toUnsigned32,
  toWords,
} from '../values/numbers.js';
import { joinStrings, splitStrings } from '../values/text.js';

const hex64 = (value: bigint) => value.toString(16).padStart(16, '0');

/** Assumption: the "high 64" bits of `depot_id` are the first 16 hex digits of its text. */
export const exif: KindMapping<ExifMessage> = {
  name: 'exif',
  number: 3,
  category: 'data',
  fields: {
    fileId: 'guid',
    parentId: 'guid',
    mediaId: 'guid',
    gpsTime: 'filetime',
    deviceTime: 'filetime',
    latitude: 'double',
    longitude: 'double',
    altitude: 'double',
    heading: 'double',
    focalLength: 'double',
    shutterCount: 'i32',
    make: 'text',
    model: 'text',
    bodySerialNumber: 'text',
    lensSerialNumber: 'text',
    exifOffset: 'u64',
  },
  read({ fileId, parentId, mediaId, types, ...members }) {
    const times = guidToHex(members.depotId);
    const [make = '', model = '', body = '', lens = ''] = splitStrings(members.depotFilename, 4);
    return {
      fileId,
      parentId,
      mediaId,
      gpsTime: BigInt(`0x${times.slice(0, 16)}`),
      deviceTime: BigInt(`0x${times.slice(16)}`),
      latitude: bitsToDouble(members.offset),
      longitude: bitsToDouble(members.length),
      altitude: bitsToDouble(fromWords(types, 0, 4)),
      heading: bitsToDouble(fromWords(types, 4, 4)),
      focalLength: bitsToDouble(fromWords(types, 8, 4)),
      shutterCount: toSigned32(members.signature),
      make,
      model,
      bodySerialNumber: body,
      lensSerialNumber: lens,
      exifOffset: fromWords(types, 12, 4),
    };
  },
  write: ({
    fileId,
    parentId,
    mediaId,
    make,
    model,
    bodySerialNumber,
    lensSerialNumber,
    ...photo
  }) => ({
    fileId,
    parentId,
    mediaId,
    depotId: hexToGuid(hex64(photo.gpsTime) + hex64(photo.deviceTime)),
    offset: doubleToBits(photo.latitude),
    length: doubleToBits(photo.longitude),
    signature: toUnsigned32(photo.shutterCount),
    types: [
      doubleToBits(photo.altitude),
      doubleToBits(photo.heading),
      doubleToBits(photo.focalLength),
      photo.exifOffset,
    ].flatMap((bits) => toWords(bits, 4)),
    depotFilename: joinStrings({ make, model, bodySerialNumber, lensSerialNumber }),
  }),
};
