import { DamagedError } from '#etl';
import type { Member } from '../member.js';
import { Reader } from './reader.js';

const BEGIN = /^begin [0-7]{3,4} (\S.*)/i;
const LINES_AT_ONCE = 1000;

/** Undefined if it is not a line of uuencode. Its first character gives the number of bytes. */
function decodeLine(line: string): Buffer | undefined {
  if (!/^[ -`]*$/.test(line)) return undefined;
  // Spaces at the end of a line stand for zeros, and are often lost on the way.
  const sixBits = (at: number) => (at < line.length ? (line.charCodeAt(at) - 32) & 63 : 0);
  const bytes = Buffer.alloc(sixBits(0) + 2);
  for (let to = 0, at = 1; to < sixBits(0); to += 3, at += 4) {
    const group =
      (sixBits(at) << 18) | (sixBits(at + 1) << 12) | (sixBits(at + 2) << 6) | sixBits(at + 3);
    bytes.writeUIntBE(group, to, 3);
  }
  return bytes.subarray(0, sixBits(0));
}

async function* decodeUntilEnd(text: Reader): AsyncGenerator<Buffer> {
  const decoded: Buffer[] = [];
  for (;;) {
    const start = (await text.peek(16)).toString('latin1', 0, 16);
    // The next file's first line is left for the caller to find.
    const line =
      start === '' || BEGIN.test(start) ? undefined : (await text.line()).replace(/[\r\n]+$/, '');
    const isEnd = line?.trimEnd().toLowerCase() === 'end';
    const bytes = line === undefined || isEnd ? undefined : decodeLine(line);
    if (bytes && decoded.push(bytes) < LINES_AT_ONCE) continue;
    yield Buffer.concat(decoded.splice(0));
    if (isEnd) return;
    if (!bytes) throw new DamagedError('its uuencode breaks off before the line "end"');
  }
}

/** The files that are uuencoded in a text, each from its line "begin" to its line "end". */
export async function* uuencodedMembers(text: Reader): AsyncGenerator<Member> {
  try {
    for (let line; (line = await text.line()) !== '';) {
      const name = BEGIN.exec(line)?.[1];
      if (name === undefined) continue;
      const file = new Reader(decodeUntilEnd(text));
      yield {
        name: Buffer.from(name.replace(/[ \t]+$/, ''), 'latin1'),
        kind: 'file',
        origin: 'email-attachment',
        read: () => file.rest(),
      };
      await file.skipRest();
    }
  } catch (error) {
    // Damage to the text is reported with the member that the text is.
    if (!(error instanceof DamagedError)) throw error;
  }
}
