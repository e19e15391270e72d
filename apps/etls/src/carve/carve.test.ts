import { beforeAll, expect, test } from 'vitest';
import { CONTENT_TYPES } from '#etl';
import { makeFolder, md5, startPipeline } from '../testing/pipeline.js';
import { jpegOf, pngOf } from '../testing/samples.js';
import { BLOCK_BYTES } from './cut.js';

let pipeline;
beforeAll(async () => {
  pipeline = await startPipeline(['load', 'identify', 'carve']);
});

const pdf = Buffer.from('%PDF-1.4\n1 0 obj\n<<>>\nendobj\n%%EOF\n');
const savedTwice = Buffer.concat([pdf, Buffer.from('2 0 obj\n<<>>\nendobj\n%%EOF\r\n')]);

function imageOf(size, files) {
  const image = Buffer.alloc(size);
  for (const [at, bytes] of Object.entries(files)) bytes.copy(image, Number(at));
  return image;
}

const carved = ({ files }) =>
  Object.fromEntries(
    files
      .filter((file) => file.origin === 'carved')
      .map((file) => [file.path.split('/').at(-1), file.md5]),
  );

test('finds files on boundaries, and one that crosses two blocks once', async () => {
  const withThumbnail = jpegOf(40_000, jpegOf(100));
  const crossing = pngOf(600_000);
  const image = imageOf(2 * BLOCK_BYTES + 4096, {
    512: withThumbnail,
    102_400: savedTwice,
    204_801: pdf,
    307_200: pdf.subarray(0, 20),
    307_712: pdf,
    [BLOCK_BYTES - 512]: crossing,
    [2 * BLOCK_BYTES]: pdf,
  });
  const outcome = await pipeline.load(makeFolder({ image }));
  expect(carved(outcome)).toEqual({
    '512.jpg': md5(withThumbnail),
    '102400.pdf': md5(savedTwice),
    '307712.pdf': md5(pdf),
    [`${BLOCK_BYTES - 512}.png`]: md5(crossing),
    [`${2 * BLOCK_BYTES}.pdf`]: md5(pdf),
  });
  expect(outcome.files).toHaveLength(7);
  expect(outcome.at['image/512.jpg']).toMatchObject({
    parentId: outcome.at.image.id,
    type: CONTENT_TYPES.jpg,
  });
  expect(outcome.notes).toEqual([expect.stringMatching(/^image: .* 1, one at byte 307200/)]);
});

test('carves a raw image that starts with a file', async () => {
  const [first, second] = [jpegOf(300), pngOf(10)];
  const outcome = await pipeline.load(
    makeFolder({ 'card.dd': imageOf(9000, { 0: first, 4096: second }) }),
  );
  expect(carved(outcome)).toEqual({ '0.jpg': md5(first), '4096.png': md5(second) });
});

test.each([0x5a, 0x1234])(
  'honours the block size and XOR value %i of a carve message',
  async (xor) => {
    const photo = jpegOf(5000);
    const pattern = xor > 255 ? [xor & 255, xor >> 8] : [xor, xor];
    const image = imageOf(20_000, { 777: photo, 10_000: pdf }).map(
      (byte, at) => byte ^ pattern[at % 2],
    );
    const { at, mediaId } = await pipeline.load(makeFolder({ image }));
    const { depotId, depotPath, offset } = at.image.place;
    const block = {
      kind: 'carve',
      parentId: at.image.id,
      mediaId,
      depotId,
      depotFilename: depotPath,
    };
    const scan = { offset: BigInt(offset), length: 12_000n, xor, source: 0, origin: 1, options: 0 };

    await pipeline.work({ ...block, ...scan, blockSize: 1000 });
    expect(Object.values(carved(await pipeline.outcome(mediaId)))).toEqual([md5(pdf)]);
    // The signature itself lies across the end of this block.
    await pipeline.work({ ...block, ...scan, length: 778n, blockSize: 1 });
    expect(Object.values(carved(await pipeline.outcome(mediaId)))).toEqual([md5(pdf), md5(photo)]);
  },
);
