import type { Member } from '../member.js';
import { unopenedMailProblem } from './nested.js';
import { Reader } from './reader.js';

/** Enough to see a separator and the start of the line after it. */
const LOOK_AHEAD = 1200;
const DATED = /^From .* [A-Z][a-z]{2} +\d\d? +\d\d?:\d\d.* \d{4}\b/;
const BEFORE_HEADER =
  /^From \S.*\r?\n(from|to|subject|date|received|return-path|delivered-to|message-id|mime-version|status|(content|x)-[\w-]+):/i;
const TIMED_BEFORE_FIELD = /^From \S.*\d:\d\d:\d\d.*\r?\n[\w-]+:/;

/** Not every program quotes a "From " that starts a line of a body, so that alone is not enough. */
function isSeparator(bytes: Buffer, at: number): boolean {
  const text = bytes.toString('latin1', at, at + LOOK_AHEAD);
  return DATED.test(text) || BEFORE_HEADER.test(text) || TIMED_BEFORE_FIELD.test(text);
}

/** The empty line before a separator belongs to the mailbox, and not to the mail. */
function withoutEmptyLine(bytes: Buffer): Buffer {
  const ending = /\n(\r?\n)$/.exec(bytes.subarray(-3).toString('latin1'))?.[1] ?? '';
  return bytes.subarray(0, bytes.length - ending.length);
}

async function* untilSeparator(mailbox: Reader): AsyncGenerator<Buffer, void, void> {
  for (;;) {
    const bytes = await mailbox.peek(2 * LOOK_AHEAD);
    const isLast = bytes.length < 2 * LOOK_AHEAD;
    const end = isLast ? bytes.length : bytes.length - LOOK_AHEAD;
    for (let at = -1; (at = bytes.indexOf('\nFrom ', at + 1)) >= 0 && at < end;) {
      if (isSeparator(bytes, at + 1)) return yield withoutEmptyLine(mailbox.take(at + 1));
    }
    if (isLast) return yield withoutEmptyLine(mailbox.take(end));
    // The last bytes may be the empty line before a separator.
    yield mailbox.take(end - 3);
  }
}

/** Each mail of an mbox, without its separator. */
export async function* mailboxMembers(mailbox: Reader): AsyncGenerator<Member> {
  for (let number = 1, next; (next = await mailbox.peek(5)).length > 0; number++) {
    if (next.toString('latin1', 0, 5) === 'From ') await mailbox.line();
    const mail = new Reader(untilSeparator(mailbox));
    yield {
      name: Buffer.from(`mail-${number}.eml`),
      kind: 'file',
      problem: await unopenedMailProblem(mail),
      read: () => mail.rest(),
    };
    await mail.skipRest();
  }
}
