import { beforeAll, expect, test } from 'vitest';
import { searchFiles } from '#catalog';
import { CONTENT_TYPES, testEtl } from '#etl';
import { makeFolder, md5, startPipeline } from '../../testing/pipeline.js';
import { noise, zipOf } from '../../testing/samples.js';
import { openMail } from './index.js';

let pipeline;
beforeAll(async () => {
  pipeline = await startPipeline(['load', 'identify', 'expand', 'index']);
});
const load = (files) => pipeline.load(makeFolder(files));

const HEADERS = 'From: a@example.org\nTo: b@example.org\n';
const SEPARATOR = 'From a@example.org Mon Jan  1 00:00:00 2024\n';
const PGP = '-----BEGIN PGP MESSAGE-----\n\nhQEMA\n-----END PGP MESSAGE-----\n';
/** What uuencode makes of "Cat". */
const CAT = 'begin 644 cat.txt\n#0V%T\n`\nend\n';
const base64 = (bytes) => Buffer.from(bytes).toString('base64').replace(/.{76}/g, '$&\n');
const multipart = (parts, boundary = 'b', type = 'mixed') =>
  `Content-Type: multipart/${type}; boundary="${boundary}"\n\n` +
  `${parts.map((part) => `--${boundary}\n${part}\n`).join('')}--${boundary}--\n`;
const mailOf = (...parts) => HEADERS + multipart(parts);
const attached = (name, bytes) =>
  `Content-Disposition: attachment; filename="${name}"\nContent-Transfer-Encoding: base64\n\n${base64(bytes)}`;
const NOTE = attached('note.txt', 'hidden');

/** Runs the opener alone. It reads only the members from `skip` on, as a resumed try does. */
function open(contents, type = 'eml', skip = 0) {
  async function handle(job) {
    let done = 0;
    for await (const { read, ...member } of openMail(job))
      if (++done > skip) await job.addFile({ ...member, contents: read() });
  }
  const fileTypes = [CONTENT_TYPES[type]];
  return testEtl({ name: 'm', queue: 'm', stage: 3, fileTypes, handle }, { name: 'm', contents });
}
const textsOf = ({ added }) => added.map(({ name, contents }) => [name, String(contents)]);

test('opens a mailbox down to the zip in a forwarded mail', async () => {
  const large = noise(700_000);
  const inner = HEADERS + multipart([attached('a.zip', await zipOf({ deep: 'found' }))], 'c');
  const first = mailOf(
    '\nHello',
    attached('large', large),
    `Content-Type: message/rfc822\n\n${inner}`,
  );
  const second = `${HEADERS}\nPlain\n\nFrom the desk of\nNote: me\n`;
  const { at, problems } = await load({ box: `${SEPARATOR}${first}\n${SEPARATOR}${second}\n` });
  expect(problems).toEqual([]);
  expect([at['box/mail-1.eml'].md5, at['box/mail-2.eml'].md5]).toEqual([md5(first), md5(second)]);
  expect(at['box/mail-1.eml/body.txt']).toMatchObject({ origin: 'email-body', md5: md5('Hello') });
  expect(at['box/mail-1.eml/large']).toMatchObject({ origin: 'email-attachment', md5: md5(large) });
  expect(at['box/mail-1.eml/attachment.eml/a.zip/deep'].md5).toBe(md5('found'));
});

test('makes encoded words searchable', async () => {
  const text = (charset, encoding, body) =>
    `${HEADERS}Content-Type: text/plain; charset=${charset}\nContent-Transfer-Encoding: ${encoding}\n\n${body}\n`;
  const { mediaId, problems } = await load({
    a: text('utf-8', 'base64', base64('a walrus')),
    b: text('iso-8859-1', 'quoted-printable', 'sm=F6r=\ng=E5s'),
    c: text('koi8-r', 'quoted-printable', '=CD=C9=D2'),
    d: `${HEADERS}Subject: =?utf-8?B?${base64('narwhal')}?=\n\nHello\n`,
  });
  expect(problems).toEqual([]);
  await pipeline.work({ kind: 'stage-start', mediaId, stage: 100, pass: 1 }, 'index');
  const expected = { walrus: 'a/body', smörgås: 'b/body', мир: 'c/body', narwhal: 'd/headers' };
  for (const [search, path] of Object.entries(expected))
    expect(
      JSON.stringify(await searchFiles(pipeline.bus.db, { mediaId, search, limit: 9 })),
    ).toContain(`/${path}.txt`);
});

const SAVED = mailOf(NOTE);
test.each([
  ['with CRLF', SAVED.replaceAll('\n', '\r\n')],
  ['with CR alone', SAVED.replaceAll('\n', '\r')],
  ['in UTF-16', Buffer.from(`\uFEFF${SAVED}`, 'utf16le')],
  ['after a byte order mark and an empty line', `\uFEFF\n${SAVED}`],
  ['by Apple Mail', `${SAVED.length}  \n${SAVED}<?xml version="1.0"?>\n<plist/>\n`],
  ['with its encoding in quotes', SAVED.replace('base64', '"base64"')],
])('opens a mail saved %s', async (_, mail) => {
  const result = await open(mail);
  expect([textsOf(result), result.problems]).toEqual([[['note.txt', 'hidden']], []]);
});

test('names parts as their headers do, and numbers the rest', async () => {
  const { added } = await open(
    mailOf(
      '\none',
      '\ntwo',
      'Content-Type: text/html\n\n<p>',
      "Content-Disposition: attachment; filename*0*=utf-8''r%C3%A9; filename*1=sum.txt\n\nx",
      'Content-Type: image/png; name="=?utf-8?Q?=C3=A9.png?="\n\nx',
      'Content-Type: application/pdf\n\nx',
      multipart([`\n${HEADERS}\nx`], 'd', 'digest'),
    ),
  );
  expect(added.map(({ name }) => name).join(' ')).toBe(
    'body.txt body-2.txt body.html résum.txt é.png attachment.pdf attachment.eml',
  );
});

test('leaves a body as it is when its character set cannot be right', async () => {
  const latin = (bytes) =>
    `Content-Type: text/plain; charset=iso-8859-1\nContent-Transfer-Encoding: base64\n\n${base64(bytes)}`;
  const bodies = [Buffer.from('é'), Buffer.from([0xff, 0xd8, 0, 0xe0])];
  const { added } = await open(mailOf(...bodies.map(latin)));
  expect(added.map(({ contents }) => contents)).toEqual(bodies);
});

test('decodes uuencode, in a body and as an encoding, on a resumed try too', async () => {
  const mail = mailOf(
    `\nSee:\n${CAT}`,
    `Content-Type: text/plain; name=pet\nContent-Transfer-Encoding: x-uuencode\n\n${CAT}`,
  );
  const files = [
    ['pet', 'Cat'],
    ['cat.txt', 'Cat'],
  ];
  expect(textsOf(await open(mail))).toEqual([['body.txt', `See:\n${CAT}`], ...files]);
  expect(textsOf(await open(mail, 'eml', 1))).toEqual(files);
});

test('finds each separator wherever a read ends', async () => {
  const mails = Array.from({ length: 900 }, (_, n) => `${HEADERS}\n${'x'.repeat(2000 + n)}\n`);
  const path = `${makeFolder({ box: mails.map((mail) => `${SEPARATOR}${mail}\n`).join('') })}/box`;
  const { files } = await pipeline.load(path);
  const found = files.filter(({ depth }) => depth === 1).map((file) => file.md5);
  expect(found.sort()).toEqual(mails.map((mail) => md5(mail)).sort());
});

const nested = (depth) => (depth === 0 ? NOTE : multipart([nested(depth - 1)], `n${depth}.`));
const UNDECODED = {
  'cut short': [SAVED.replace('--b--\n', ''), 'before its closing boundary'],
  'with the wrong boundary': [SAVED.replace('"b"', '"z"'), 'boundary of a multipart is missing'],
  'with no boundary': [SAVED.replace('; boundary="b"', ''), 'boundary of a multipart is missing'],
  'with a part after its end': [`${SAVED}--b\n${NOTE}\n`, 'text around its parts holds a MIME'],
  'with a part that is all headers': [mailOf(NOTE.replace('\n\n', '\n'), '\nx'), 'no empty line'],
  'with data among its headers': [mailOf(NOTE.replace('\n\n', '\nAAAA\n\n')), 'is not a header'],
  'with two encodings': [mailOf(`Content-Transfer-Encoding: 7bit\n${NOTE}`), 'disagree'],
  'with endless headers': [mailOf(`X: ${'x'.repeat(2 ** 21)}\n${NOTE}`), 'longer than 1 MB'],
  'nested too deep': [HEADERS + nested(120), 'nested more than 100'],
  'with stray bytes in base64': [mailOf(`${NOTE}\n*?*`), 'do not belong'],
  'with half of its base64': [HEADERS + NOTE.slice(0, -2), 'cut short'],
  'in an unknown encoding': [SAVED.replace('base64', 'x-rot'), '"x-rot", is unknown'],
  'with broken uuencode': [`${HEADERS}\n${CAT.replace('end', 'oops')}`, 'breaks off'],
  'with PGP far into its body': [`${HEADERS}\n${'text\n'.repeat(40_000)}${PGP}`, 'a PGP message'],
  'in S/MIME': [`${HEADERS}Content-Type: application/pkcs7-mime\n${NOTE}`, 'S/MIME'],
  'that is one of several': [`${HEADERS}Content-Type: message/partial\n\nx`, 'one piece'],
  'with a mail pasted in': [`${HEADERS}\nIt bounced.\n\n${SAVED}`, 'outside the structure'],
  'around a mail with no headers': [
    mailOf(`Content-Type: message/rfc822\n\n\n${CAT}`),
    'does not start',
  ],
};

test('reports each mail that it cannot wholly decode', async () => {
  const cases = Object.entries(UNDECODED);
  const { problems } = await load(
    Object.fromEntries(cases.map(([, [mail]], n) => [`${n}.eml`, mail])),
  );
  for (const [n, [name, [, reason]]] of cases.entries())
    expect
      .soft(problems.filter((line) => line.startsWith(`${n}.eml`)).join(), name)
      .toContain(reason);
});

test('hands on a PGP body as a container, for the closing audit to report', async () => {
  const { at } = await load({ m: `${HEADERS}\n${PGP}` });
  expect(at['m/body.txt']).toMatchObject({ type: CONTENT_TYPES.pgp, md5: md5(PGP) });
});
