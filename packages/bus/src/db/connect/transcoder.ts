import { isAscii } from 'node:buffer';
import type { Charset } from './charsets.js';

type Convert = (text: Buffer) => Buffer;

/** A message starts with its type, and then a length that counts itself. */
const HEADER = 5;

/** Walks over the body of one message of PostgreSQL's protocol, and makes a copy with its text converted. */
class Rewriter {
  private readonly parts: Buffer[] = [];
  private at = HEADER;

  constructor(
    private readonly message: Buffer,
    private readonly convert: Convert,
  ) {}

  private take(length: number): Buffer {
    return this.message.subarray(this.at, (this.at += length));
  }

  copy(length: number): Buffer {
    this.parts.push(this.take(length));
    return this.parts.at(-1)!;
  }

  count(): number {
    return this.copy(2).readUInt16BE();
  }

  /** Text that ends with NUL. */
  string(): void {
    this.parts.push(this.convert(this.take(this.message.indexOf(0, this.at) + 1 - this.at)));
  }

  /** A value after its length, which is -1 for NULL. */
  value(isText: boolean): void {
    const length = this.message.readInt32BE(this.at);
    if (length <= 0 || !isText) return void this.copy(4 + Math.max(length, 0));
    const converted = this.convert(this.take(4 + length).subarray(4));
    const prefix = Buffer.allocUnsafe(4);
    prefix.writeInt32BE(converted.length);
    this.parts.push(prefix, converted);
  }

  finish(): Buffer {
    const { message, parts, at } = this;
    const whole = Buffer.concat([message.subarray(0, HEADER), ...parts, message.subarray(at)]);
    whole.writeInt32BE(whole.length - 1, 1);
    return whole;
  }
}

type Layouts = Record<string, (body: Rewriter) => void>;

function strings(body: Rewriter, count: number): void {
  for (let n = 0; n < count; n++) body.string();
}

function notice(body: Rewriter): void {
  while (body.copy(1)[0]) body.string();
}

/** Query, Parse and Bind. */
const SENT: Layouts = {
  Q: (body) => strings(body, 1),
  P: (body) => strings(body, 2),
  B(body) {
    strings(body, 2);
    const formats = Array.from({ length: body.count() }, () => body.count());
    for (let n = 0, count = body.count(); n < count; n++) body.value(!(formats[n] ?? formats[0]));
  },
};

/** DataRow, RowDescription, ErrorResponse, NoticeResponse and NotificationResponse. */
const RECEIVED: Layouts = {
  D(body) {
    for (let left = body.count(); left > 0; left--) body.value(true);
  },
  T(body) {
    for (let left = body.count(); left > 0; left--) {
      body.string();
      body.copy(18);
    }
  },
  E: notice,
  N: notice,
  A(body) {
    body.copy(4);
    strings(body, 2);
  },
};

/** Takes a stream of messages in any pieces, and gives back those that are whole. */
function converting(layouts: Layouts, change: Convert): Convert {
  const convert: Convert = (text) => (isAscii(text) && !text.includes(0x7f) ? text : change(text));
  let waiting: Buffer[] = [];
  let missing = HEADER;
  return (piece) => {
    waiting.push(piece);
    missing -= piece.length;
    if (missing > 0) return Buffer.alloc(0);
    let rest = Buffer.concat(waiting);
    const done: Buffer[] = [];
    for (;;) {
      const length = rest.length < HEADER ? HEADER : 1 + rest.readUInt32BE(1);
      missing = length - rest.length;
      if (missing > 0) break;
      const body = new Rewriter(rest.subarray(0, length), convert);
      layouts[String.fromCharCode(rest[0]!)]?.(body);
      done.push(body.finish());
      rest = rest.subarray(length);
    }
    waiting = [rest];
    return Buffer.concat(done);
  };
}

export interface Transcoder {
  toServer: Convert;
  fromServer: Convert;
}

/**
 * The driver speaks only UTF-8, and the server fails a whole statement over one character that it
 * cannot convert. So the session uses the database's own encoding, and this converts between them.
 */
export function createTranscoder(charset: Charset): Transcoder {
  return {
    toServer: converting(SENT, (text) => charset.encode(text.toString())),
    fromServer: converting(RECEIVED, (text) => Buffer.from(charset.decode(text))),
  };
}
