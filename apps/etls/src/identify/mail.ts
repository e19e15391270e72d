import type { ContentType } from '#etl';
import { hasAt, type Sample, SEARCH_BYTES } from './sample.js';

/** A mailbox's separator, or the length that Apple Mail puts first, and then a header. */
const START = /^(?:\xef\xbb\xbf)?\s{0,4}(?:>?(From \S.*)\r?\n|\d+ *\n)?[A-Za-z][\w-]*:/;
const MAIL_HEADER =
  /^(from|to|subject|date|received|return-path|delivered-to|message-id|mime-version):/gim;
const NEXT_MESSAGE = /\n\r?\nFrom \S.*\r?\n[\w-]+:/;
/** Quoted-printable is left out: most plain mail uses it, and it stays readable. */
const HIDDEN_PART =
  /^(content-transfer-encoding:\s*"?(base64|binary|x-uue|uuencode)|content-disposition:\s*attachment|content-type:\s*(application\/(?!pgp-signature)|image\/)|content-(type|disposition):.*(\r?\n[ \t].*){0,4}\b(file)?name[*\d]*=|begin [0-7]{3} \S|-----BEGIN PGP MESSAGE)/im;
/** Git writes this date into the separator of every patch. */
const PATCH_DATE = 'Mon Sep 17 00:00:00 2001';

/** Headers are ASCII, so UTF-16 needs only its mark and zeros left out. */
function textOf(bytes: Buffer): string {
  const text = bytes.toString('latin1');
  return /^(\xff\xfe|\xfe\xff)/.test(text) ? text.slice(2).replaceAll('\0', '') : text;
}

/** Mail that holds more than its text shows. A plain message is text and no container. */
export async function mailType(file: Sample): Promise<ContentType | undefined> {
  if (hasAt(file.head, 0, 'x\x9f>"')) return 'tnef';
  if (hasAt(file.head, 0, '\xcf\xad\x12\xfe')) return 'dbx';
  const start = START.exec(textOf(file.head.subarray(0, 256)));
  if (!start) return undefined;
  const text = textOf(await file.read(0, SEARCH_BYTES));
  const headers = text.trimStart().split(/\n\r?\n/, 1)[0]!;
  const names = new Set(headers.match(MAIL_HEADER)?.map((name) => name.toLowerCase()));
  const isMime = names.has('mime-version:') && /^content-type:\s*multipart/im.test(headers);
  if (names.size < 2 && !isMime) return undefined;

  const isPartlyRead = file.size > SEARCH_BYTES;
  const hasHiddenPart =
    HIDDEN_PART.test(text) || (isPartlyRead && /^content-type:\s*multipart/im.test(headers));
  if (start[1] === undefined || start[1].endsWith(PATCH_DATE)) {
    return hasHiddenPart ? 'eml' : undefined;
  }
  return hasHiddenPart || isPartlyRead || NEXT_MESSAGE.test(text) ? 'mbox' : undefined;
}
