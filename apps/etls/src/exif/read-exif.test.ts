import { expect, test } from 'vitest';
import { exifOf } from '../testing/samples.js';
import { readExif } from './read-exif.js';

function tiffOf(tags) {
  const bytes = exifOf(tags);
  return bytes.subarray(bytes.toString('latin1').search(/II\*|MM.\*/));
}

test.each(['\0\0\0\0', '\0\0\0\x02\0\0', '\0\0\0\x06Exif\0\0'])(
  'reads a HEIF item that starts with %j',
  async (prefix) => {
    const start = Buffer.from(`\0\0\0\x10ftypheic\0\0\0\0\0\0\0\0mdat${prefix}`);
    const exif = await readExif(Buffer.concat([start, tiffOf({ 0x010f: 'Acme' })]));
    expect(exif).toMatchObject({ make: 'Acme', offset: start.length });
  },
);

test.each([
  ['2020:01:02 24:15:30', '2020-01-02T00:15:30Z'],
  ['2020:01:02 24:00:00', '2020-01-03T00:00:00Z'],
])('reads the time %s', async (written, meant) => {
  const exif = await readExif(tiffOf({ 0x8769: { 0x9003: written } }));
  expect(exif?.deviceTime).toEqual(new Date(meant));
});
