import type { MimeNode } from '@zone-eu/mailsplit';
import libmime from 'libmime';
import { ENCODED_WORD } from '../../common/mail-marks.js';
import type { Member } from '../member.js';
import { MarkFinder } from './marks.js';
import { isBody, isMail, isText, PartNames } from './names.js';
import { opensInTurn, unopenedMailProblem } from './nested.js';
import { type Part, partsOf } from './parts.js';
import { headOf, Reader } from './reader.js';
import { asUtf8 } from './text.js';
import { decoded, hasKnownEncoding, isUuencoded } from './transfer-encoding.js';
import { uuencodedMembers } from './uuencode.js';

const PGP_START = '-----BEGIN PGP MESSAGE-----';

function contentsOf({ node, body }: Part): Reader {
  const bytes = decoded(node, body);
  return new Reader(isBody(node) && node.charset ? asUtf8(bytes, node.charset) : bytes);
}

async function problemOf(node: MimeNode, contents: Reader): Promise<string | undefined> {
  if (!hasKnownEncoding(node)) {
    return `It was not decoded: its transfer encoding, "${String(node.encoding).slice(0, 80)}", is unknown.`;
  }
  if (/^application\/(x-)?pkcs7-mime$/.test(node.contentType || '')) {
    return 'It was not opened: it is encrypted or wrapped by S/MIME.';
  }
  if (node.contentType === 'message/partial') {
    return 'It was not opened: it is one piece of a mail that was sent in several.';
  }
  return isMail(node) ? unopenedMailProblem(contents) : undefined;
}

/** Whether to look for encoded files in a part. Not in one that is dealt with as a child. */
async function needsSearch(node: MimeNode, contents: Reader): Promise<boolean> {
  if (isMail(node) || (!isText(node) && node.encoding === 'base64')) return false;
  const head = await headOf(contents, PGP_START.length);
  if (head.toString('latin1', 0, PGP_START.length) === PGP_START) return false;
  return !(await opensInTurn(contents));
}

/** The subject, names and other headers that are encoded, as text that a search can find. */
function decodedHeaders({ headers }: MimeNode): Member[] {
  const lines = (headers ? headers.getList() : [])
    .filter(({ line }) => ENCODED_WORD.test(line))
    .map(({ line }) => Buffer.from(line, 'latin1').toString().replace(/\r?\n/g, ''))
    .map((line) => libmime.decodeWords(line));
  if (lines.length === 0) return [];
  // The title keeps Identify from taking this for a mail.
  const text = Buffer.from(`Decoded headers\n\n${lines.join('\n')}\n`);
  return [
    { name: Buffer.from('headers.txt'), kind: 'file', origin: 'generated', read: () => [text] },
  ];
}

/**
 * The bodies and attachments of one mail. `open` gives its bytes, and is called a second time if a
 * body turns out to hold uuencoded files. Returns the reasons why something may be missing.
 */
export async function* messageMembers(
  open: () => AsyncIterable<Buffer>,
): AsyncGenerator<Member, Set<string>> {
  const faults = new Set<string>();
  const names = new PartNames();
  const withUuencode = new Set<number>();
  let headers: Member[] = [];
  let position = 0;
  for await (const part of partsOf(open(), {
    onHeaders: (root) => (headers = decodedHeaders(root)),
    onFault: (fault) => faults.add(fault),
  })) {
    position++;
    const { node } = part;
    let contents = contentsOf(part);
    if (isUuencoded(node)) {
      let count = 0;
      for await (const member of uuencodedMembers(contents)) {
        yield ++count === 1 && node.filename ? { ...member, name: names.of(node) } : member;
      }
      if (count === 0) faults.add('a uuencoded part has no line "begin"');
      continue;
    }
    const problem = await problemOf(node, contents);
    const marks = new MarkFinder();
    if (await needsSearch(node, contents)) contents = new Reader(marks.watch(contents.rest()));
    yield {
      name: names.of(node),
      kind: 'file',
      origin: isBody(node) ? 'email-body' : 'email-attachment',
      problem,
      read: () => contents.rest(),
    };
    await contents.skipRest();
    if (marks.found.delete('a uuencoded file')) withUuencode.add(position);
    for (const mark of marks.found) faults.add(`its text holds ${mark}`);
  }
  yield* headers;

  if (withUuencode.size === 0) return faults;
  position = 0;
  for await (const part of partsOf(open())) {
    if (withUuencode.has(++position)) yield* uuencodedMembers(contentsOf(part));
  }
  return faults;
}
