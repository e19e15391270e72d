import { createHash } from 'node:crypto';
import { NIL_GUID, type FileMessage, type Message, type MessageRow } from '#codec';

export const looksLikeHex = (text: string): boolean => /^(\\x|0x)?[\da-f\s]+$/i.test(text.trim());

function misfit(contents: Uint8Array, { length, md5 }: FileMessage): string | undefined {
  if (BigInt(contents.length) !== length) return `"Length" of ${length} bytes`;
  if (/^0*$/.test(md5)) return undefined;
  return createHash('md5').update(contents).digest('hex') === md5.toLowerCase()
    ? undefined
    : '"MD5"';
}

/**
 * A decoded message as an ETL may have it. Inline contents that belie their row are an error, unless
 * a depot has the file: then those that may have been misread are left out, and the depot is read.
 */
export function withSoundContents(message: Message, row: MessageRow): Message {
  if (message.kind !== 'file' || !message.contents) return message;
  const { contents, ...file } = message;
  const isShort = contents.length < file.length;
  if (file.depotFilename === '' && !(isShort && file.depotId !== NIL_GUID)) {
    const column = misfit(contents, file);
    if (!column) return message;
    throw new Error(
      `"File Contents" fits the row's ${column} neither as base64 nor as hex, and the row names no depot`,
    );
  }
  if (!looksLikeHex(row['File Contents'] ?? '')) return message;
  const fits = isShort
    ? contents.length >= 4 && Buffer.from(contents.subarray(0, 4)).readUInt32BE() === file.signature
    : !misfit(contents, file);
  return fits ? message : file;
}
