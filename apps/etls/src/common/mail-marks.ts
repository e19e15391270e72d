/** How much of a file's start decides whether it is mail. */
export const MAIL_HEAD_BYTES = 128 * 1024;

/** A mailbox's separator, or the length that Apple Mail puts first, and then a header. */
const START = /^(?:\xef\xbb\xbf)?\s{0,4}(?:>?(From \S.*)\r?\n|\d+ *\n)?[A-Za-z][\w-]*:/;
const MAIL_HEADER =
  /^(from|to|subject|date|received|return-path|delivered-to|message-id|mime-version):/gim;
const MIME_HEADER = /^content-(type:\s*multipart|transfer-encoding:)/im;
const NOT_A_HEADER = /\n(?![ \t]|[\w.-]+:)/;
const NEXT_MESSAGE = /\n\r?\nFrom \S.*\r?\n[\w-]+:/;
const HIDDEN_PART =
  /^(content-transfer-encoding:\s*(?!\s|"?[78]-?bit)|content-disposition:\s*attachment|content-type:\s*(application\/(?!pgp-signature)|image\/|message\/)|content-(type|disposition):.*(\r?\n[ \t].*){0,4}\b(file)?name[*\d]*=|begin [0-7]{3} \S|-----BEGIN PGP MESSAGE)/im;
/** Git writes this date into the separator of every patch. */
const PATCH_DATE = 'Mon Sep 17 00:00:00 2001';

/** A header's text in base64 or quoted-printable (RFC 2047). */
export const ENCODED_WORD = /=\?[\w*:.-]{1,60}\?[bq]\?/i;

/** Headers are ASCII, so UTF-16 needs only its mark and zeros left out. */
function textOf(bytes: Buffer): string {
  const text = bytes.toString('latin1');
  return /^(\xff\xfe|\xfe\xff)/.test(text) ? text.slice(2).replaceAll('\0', '') : text;
}

const startOf = (head: Buffer) => START.exec(textOf(head.subarray(0, 256)));

/** A quick test, which a few hundred bytes are enough for. */
export const startsLikeMail = (head: Buffer): boolean => startOf(head) !== null;

/** Whether a mail holds more than its text shows. One that goes on past `head` may. */
export function mayHideParts(head: Buffer, goesOn: boolean): boolean {
  return goesOn || HIDDEN_PART.test(textOf(head));
}

/** The type of mail that needs opening. A plain message is text and no container. */
export function mailContainerType(head: Buffer, goesOn: boolean): 'eml' | 'mbox' | undefined {
  const start = startOf(head);
  if (!start) return undefined;
  const text = textOf(head);
  const headers = text.trimStart().split(/\n\r?\n/, 1)[0]!;
  const names = new Set(headers.match(MAIL_HEADER)?.map((name) => name.toLowerCase()));
  const isMime = MIME_HEADER.test(headers) && (names.size > 0 || /^content-type:/im.test(headers));
  if (names.size < 2 && !isMime) return undefined;

  const isEncoded = HIDDEN_PART.test(text) || ENCODED_WORD.test(headers);
  if (start[1] === undefined || start[1].endsWith(PATCH_DATE)) {
    // A long log may start with "Date:" and "From:" too.
    const isSurelyMail =
      isMime || (headers.length < text.trim().length && !NOT_A_HEADER.test(headers));
    return isEncoded || (goesOn && isSurelyMail) ? 'eml' : undefined;
  }
  return isEncoded || goesOn || NEXT_MESSAGE.test(text) ? 'mbox' : undefined;
}
