import { deflateSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { CONTAINERS } from '#etl';
import { jpegOf, noise, tarOf, zipOf } from '../testing/samples.js';
import { sampleOf } from './sample.js';
import { typesOf } from './types-of.js';

const join = (...parts) =>
  Buffer.concat(
    parts.map((part) => (typeof part === 'string' ? Buffer.from(part, 'latin1') : part)),
  );
const typesFor = async (bytes) =>
  typesOf(await sampleOf(bytes.length, async (start, end) => bytes.subarray(start, end)));

/** Bytes of no known type, with `marks` at their offsets. */
function marked(marks, size = 70_000) {
  const bytes = Buffer.alloc(size, '\0\0\x01\x02\x03');
  for (const [at, mark] of Object.entries(marks)) join(mark).copy(bytes, Number(at));
  return bytes;
}
const zeros = (count) => '\0'.repeat(count);
const wide = (name) => Buffer.from(`${name}\0`, 'utf16le');
const compound = (name, stream = '') =>
  marked({
    0: '\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1',
    30: '\x09\0',
    48: '\x01\0\0\0',
    1152: wide(name),
    1268: '\x03\0\0\0\0\x10\0\0',
    2048: stream,
  });
const mail = (rest) => `From: a@example.org\r\nTo: b@example.org\r\n${rest}`;
const SEPARATOR = 'From a@example.org Mon Jan  1 12:00:00 2024\n';
/** One section, which ends at 1,024. */
const program = marked(
  { 0: 'MZ', 60: '\x80\0\0\0', 128: `PE\0\0L\x01\x01${zeros(33)}\0\x02\0\0\0\x02\0\0` },
  1024,
);
const zip = await zipOf({ a: noise(9000) });

test.each([
  ['gpt', join(zeros(69_488), 'EFI PART\0\0\x01\0', zeros(500))],
  ['ntfs', join(zeros(69_488), '\xebR\x90NTFS    ', zeros(501))],
  ['zisofs', join('7\xe4S\x96\xc9\xdb\xd6\x07', noise(44))],
  ['mmdf', join('\x01\x01\x01\x01\n', mail('\r\ntext\n'), '\x01\x01\x01\x01\n')],
  ['tar', await tarOf([[{ name: 'BMW/a' }, 'a']])],
  ['tar', await tarOf([[{ name: '%PDF-1' }, 'a']])],
  ['tar', (await tarOf([[{ name: 'damaged' }, 'a']])).fill(1, 0, 4)],
  ['zip', join(program, zip)],
  ['zip', join(program, zip, noise(9000))],
  ['zip', join(jpegOf(100), zip)],
  ['zip', join('#!/bin/sh\n', '# notes\n'.repeat(2000), zip)],
  ['cpio', join('q\xc7', zeros(19), '\x02', zeros(4), 'a', zeros(99))],
  ['sfx', join(program, "7z\xbc\xaf'\x1c\0\x04abcd", zeros(20))],
  ['sfx', join(program, '\0\0\0\0\xef\xbe\xad\xdeNullsoftInst')],
  ['sfx', join('#!/bin/sh\nexit\n', gzipSync(noise(9000)))],
  ['ewf', marked({ 0: 'EVF\t\r\n\xff\0' })],
  ['fat', marked({ 0: '\xeb<\x90mkfs.fat\0\x02\x01\x01\0\x02\xe0\0@\x0b\xf0', 510: 'U\xaa' })],
  ['mbr', marked({ 446: `\x80\0\0\0\x83\0\0\0\0\x08\0\0\0\x08\0\0${zeros(48)}U\xaa` })],
  ['ext', marked({ 1024: '\x10\0\0\0', 1048: zeros(4), 1080: 'S\xef', 1100: zeros(4) })],
  ['iso', marked({ 32_768: '\x01CD001\x01' })],
  ['vhd', marked({ 69_488: 'conectix\0\0\0\x02' })],
  ['dmg', marked({ 0: deflateSync('x', { level: 1 }), 69_488: 'koly\0\0\0\x04' })],
  ['eml', join(mail('\r\n--b\r\nContent-Disposition: attachment\r\n\r\nx'))],
  ['eml', join(mail('Content-Transfer-Encoding: base64\r\n\r\neA=='))],
  ['eml', join(mail('Content-Transfer-Encoding: quoted-printable\r\n\r\nHello'))],
  ['mbox', join(`${SEPARATOR}${mail('\nx\n\n')}`.repeat(2))],
  ['msg', compound('__substg1.0_0037001F')],
  ['encrypted-office', compound('EncryptedPackage')],
  ['encrypted-office', compound('WordDocument', `\xec\xa5${zeros(8)}\0\x01`)],
  ['encrypted-pdf', join('%PDF-1.4\n', noise(50_000), 'trailer\n<</Encrypt 5 0 R>>\n%%EOF')],
  ['encrypted-pdf', join('%PDF-1.5\n1 0 obj<</Encrypt 5 0 R>>stream', noise(9000), 'startxref\n9')],
  ['gpg', join('\x8c\x0d\x04\x09\x03\x02', noise(9), '\xd2\x40\x01', noise(63))],
  ['age', join('age-encryption.org/v1\n', noise(99))],
])('finds a container of the type %s (%#)', async (type, bytes) => {
  expect((await typesFor(bytes)).filter((name) => name in CONTAINERS)).toEqual([type]);
});

test.each([
  ['a program', program],
  ['a program that knows signatures', join(program, 'PK\x05\x06 Rar!\x1a\x07 MSCF ', noise(99))],
  ['a photo', jpegOf(50_000)],
  ['noise', noise(200_000)],
  ['boot code', marked({ 446: `${zeros(64)}U\xaa` })],
  ['a zlib stream', deflateSync(noise(999), { level: 1 })],
  ['noise that starts like ARJ', join('`\xea', noise(999))],
  ['a library of object code', join('!<arch>\n/               0', noise(999))],
  ['plain mail', join(mail('Content-Transfer-Encoding: 8bit\r\n\r\nHello'))],
  ['a long log with the headers of a mail', join(mail('a line\n'.repeat(30_000)))],
  ['text about mail', join('Note: write\nContent-Transfer-Encoding: base64\n')],
  ['a Word document', compound('WordDocument', `\xec\xa5${zeros(10)}`)],
  ['a PDF about encryption', join('%PDF-1.4\nstream\n(/Encrypt 5 0 R)\ntrailer\n<<>>\n%%EOF')],
])('%s is no container', async (_, bytes) => {
  expect((await typesFor(bytes)).filter((name) => name in CONTAINERS)).toEqual([]);
});

test('a container keeps the types by which it is searched and carved', async () => {
  expect(await typesFor(join(mail('\r\nbegin 644 a\r\n')))).toEqual(['text', 'eml']);
  expect(await typesFor(marked({ 0: 'QFI\xfb' }))).toEqual(['disk-image', 'qcow']);
  expect(await typesFor(join(noise(999), zip))).toEqual(['zip', 'unknown']);
});
