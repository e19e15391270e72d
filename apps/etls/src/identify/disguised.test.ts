import { expect, test } from 'vitest';
import { sampleOf } from './sample.js';
import { typesOf } from './types-of.js';

const MIME = 'MIME-Version: 1.0\nContent-Type: multipart/mixed; boundary=b\n\n--b\n';
const ATTACHED = `${MIME}Content-Transfer-Encoding: base64\n\nUEsDBA==\n--b--\n`;
const MAIL = `From: a@example.org\nTo: b@example.org\n`;

async function types(contents) {
  const bytes = Buffer.from(contents);
  return typesOf(await sampleOf(bytes.length, async (start, end) => bytes.subarray(start, end)));
}

test.for([
  ['mail in UTF-16', Buffer.from(`\uFEFF${MAIL}${ATTACHED}`, 'utf16le'), 'eml'],
  ['a saved web page', ATTACHED, 'eml'],
  [
    'mail with a document that has no name',
    `${MAIL}${MIME}Content-Type: application/pdf\n\n%PDF\n--b--\n`,
    'eml',
  ],
  [
    'a mailbox whose separator is quoted',
    `>From a@example.org Mon Jan  1 2024\n${MAIL}${ATTACHED}`,
    'mbox',
  ],
  ['a PGP message after some text', 'Here it is.\n\n-----BEGIN PGP MESSAGE-----\n\nhQEMA\n', 'gpg'],
  [
    'zstd that starts with a frame to skip',
    Buffer.from('502a4d18040000000100000028b52ffd0058', 'hex'),
    'zst',
  ],
])('%s is a container', async ([, contents, type]) => {
  expect(await types(contents)).toContain(type);
});

test('text that starts as OpenSSL’s output does is only text', async () => {
  expect(await types('Salted__caramel recipe')).toEqual(['text']);
});
