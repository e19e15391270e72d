import { setUpCatalog } from '#catalog';
import { CONTENT_TYPES, defineEtl, toFileTime } from '#etl';
import { EXIF } from '../common/declarations.js';
import { readRange } from '../common/read-range.js';
import { readExif } from './read-exif.js';
import { saveExif } from './store.js';

/** A JPEG keeps its EXIF data near the start; the other formats may keep it anywhere. */
const JPEG_BYTES = 2 ** 20;
const OTHER_BYTES = 64 * 2 ** 20;

/** Keeps what cameras wrote into photographs, and sends it on as EXIF messages. */
export const exifEtl = defineEtl({
  ...EXIF,
  setUp: setUpCatalog,
  async handle(job) {
    const { fileId, parentId, mediaId, fileType } = job.message;
    const bytes = await readRange(
      job,
      0,
      fileType === CONTENT_TYPES.jpg ? JPEG_BYTES : OTHER_BYTES,
    );
    const exif = await readExif(bytes).catch((error: Error) => {
      job.note({ reason: `Its EXIF data could not be read: ${error.message}` });
    });
    if (!exif) return;
    job.gather(saveExif, { ...exif, fileId, mediaId });
    // Zero is a real latitude, so a figure that the camera left out is NaN.
    job.send({
      kind: 'exif',
      fileId,
      parentId,
      mediaId,
      gpsTime: exif.gpsTime ? toFileTime(exif.gpsTime) : 0n,
      deviceTime: exif.deviceTime ? toFileTime(exif.deviceTime) : 0n,
      latitude: exif.latitude ?? NaN,
      longitude: exif.longitude ?? NaN,
      altitude: exif.altitude ?? NaN,
      heading: exif.heading ?? NaN,
      focalLength: exif.focalLength ?? NaN,
      shutterCount: exif.shutterCount ?? 0,
      make: exif.make ?? '',
      model: exif.model ?? '',
      bodySerialNumber: exif.bodySerialNumber ?? '',
      lensSerialNumber: exif.lensSerialNumber ?? '',
      exifOffset: BigInt(exif.offset),
    });
  },
});
