import { expect, test } from 'vitest';
import { DEFAULT_FILE_TYPES } from '#codec';
import { makeFolder, startPipeline } from '../testing/pipeline.js';
import { exifOf, jpegOf, pngOf } from '../testing/samples.js';

const whole = (...values) => values.map((value) => [value, 1]);

test('keeps and sends what a camera wrote', async () => {
  const pipeline = await startPipeline(['load', 'identify', 'exif']);
  const received = [];
  await pipeline.run({
    name: 'map',
    queue: 'map',
    stage: 9,
    kinds: ['exif'],
    fileTypes: [DEFAULT_FILE_TYPES.exif],
    handle: (job) => void received.push(job.message),
  });
  const tags = {
    0x010f: 'Acme',
    0x0110: 'Box\x1f2',
    0x8769: { 0x9003: '2020:01:02 03:04:05', 0x920a: [[35, 2]], 0xa431: 'B-001', 0xa435: 'L-002' },
    0x8825: {
      1: 'S',
      2: whole(33, 30, 0),
      3: 'W',
      4: whole(70, 45, 0),
      5: 1,
      6: whole(12),
      7: whole(6, 4, 5),
      29: '2020:01:02',
    },
  };
  const { at, problems } = await pipeline.load(
    makeFolder({
      photo: jpegOf(100, exifOf(tags)),
      plain: jpegOf(100),
      drawing: pngOf(5),
      broken: jpegOf(100, exifOf(tags).subarray(0, 20)),
    }),
  );

  expect(problems).toEqual([]);
  expect(received).toMatchObject([
    {
      fileId: at.photo.id,
      make: 'Acme',
      model: 'Box 2',
      bodySerialNumber: 'B-001',
      lensSerialNumber: 'L-002',
      latitude: -33.5,
      longitude: -70.75,
      altitude: -12,
      heading: NaN,
      focalLength: 17.5,
      deviceTime: 132_224_078_450_000_000n,
      gpsTime: 132_224_186_450_000_000n,
      exifOffset: 12n,
    },
  ]);
  expect(
    await pipeline.rows('SELECT file_id, latitude, heading, device_time::text FROM les.exif'),
  ).toEqual([
    { file_id: at.photo.id, latitude: -33.5, heading: null, device_time: '2020-01-02 03:04:05' },
  ]);
});
