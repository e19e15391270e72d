import type { MimeNode } from '@zone-eu/mailsplit';
import { DamagedError } from '#etl';
import { through } from './through.js';

const UNENCODED = /^([78][- ]?bits?|binary|none|)$/;
/** The decoder keeps a run of blanks in memory until it sees whether the line ends there. */
const MOST_BLANKS = 2 ** 20;
const BASE64_ROLES = Array.from({ length: 256 }, (_, byte) => {
  const character = String.fromCharCode(byte);
  if (/[A-Za-z0-9+/]/.test(character)) return 'digit';
  if (/[ \t\r\n]/.test(character)) return 'blank';
  return character === '=' ? 'padding' : 'stray';
});

export const isUuencoded = ({ encoding }: MimeNode): boolean =>
  /^(x-)?uue(ncode)?$/.test(encoding || '');

export const hasKnownEncoding = ({ encoding }: MimeNode): boolean =>
  encoding === 'base64' || encoding === 'quoted-printable' || UNENCODED.test(encoding || '');

/** The decoder passes over whatever is not base64, which would hide damage. */
async function* fromBase64(node: MimeNode, body: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let hasStrays = false;
  let unpadded = 0;
  function check(chunk: Buffer): void {
    for (let at = 0; at < chunk.length; at++) {
      const role = BASE64_ROLES[chunk[at]!];
      if (role === 'digit') unpadded++;
      else if (role === 'padding') unpadded = 0;
      else if (role === 'stray') hasStrays = true;
    }
  }
  async function* checked() {
    for await (const chunk of body) {
      check(chunk);
      yield chunk;
    }
  }
  yield* through<Buffer>(node.getDecoder(), checked());
  if (hasStrays) throw new DamagedError('its base64 has characters that do not belong in it');
  if (unpadded % 4 !== 0) throw new DamagedError('its base64 is cut short');
}

async function* withBlanksLimited(body: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let blanks = 0;
  for await (const chunk of body) {
    blanks = chunk.every((byte) => byte === 0x20 || byte === 0x09) ? blanks + chunk.length : 0;
    if (blanks > MOST_BLANKS) {
      throw new DamagedError('its quoted-printable has more than 1 MB of blanks in a row');
    }
    yield chunk;
  }
}

/** A part's bytes with base64 or quoted-printable undone. Any other encoding stays. */
export function decoded(node: MimeNode, body: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  if (node.encoding === 'base64') return fromBase64(node, body);
  if (node.encoding !== 'quoted-printable') return body;
  return through<Buffer>(node.getDecoder(), withBlanksLimited(body));
}
