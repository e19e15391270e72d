import type { Image } from './image.js';

export interface Format {
  extension: string;
  signature: Buffer;
  /** Where the file that starts at `start` ends, if it is whole and ends by `limit`. */
  findEnd(image: Image, start: number, limit: number): Promise<number | undefined>;
}

const STEP_BYTES = 16 * 1024;
const START_OF_SCAN = 0xda;
const END_OF_IMAGE = 0xd9;

/** The position of the first marker after compressed data, which escapes its own 0xFF bytes. */
async function endOfScan(image: Image, from: number, limit: number): Promise<number> {
  for (let at = from; at < limit; at += STEP_BYTES) {
    const bytes = await image.read(at, STEP_BYTES + 1);
    for (let i = bytes.indexOf(0xff); i >= 0; i = bytes.indexOf(0xff, i + 1)) {
      const next = bytes[i + 1];
      const isRestart = next !== undefined && next >= 0xd0 && next <= 0xd7;
      if (next && next !== 0xff && !isRestart) return at + i;
    }
  }
  return limit;
}

/** Follows the segments, since a thumbnail inside one has an end marker of its own. */
async function jpegEnd(image: Image, start: number, limit: number): Promise<number | undefined> {
  let hasScan = false;
  for (let at = start + 2; at < limit;) {
    const head = await image.read(at, 4);
    const marker = head[1];
    if (head[0] !== 0xff || marker === undefined) return undefined;
    if (marker === END_OF_IMAGE) return hasScan ? at + 2 : undefined;
    if (marker === 0xff) {
      at++;
      continue;
    }
    if (head.length < 4 || marker < 0xc0 || (marker >= 0xd0 && marker <= 0xd8)) return undefined;
    at += 2 + head.readUInt16BE(2);
    if (marker !== START_OF_SCAN) continue;
    hasScan = true;
    at = await endOfScan(image, at, limit);
  }
  return undefined;
}

async function pngEnd(image: Image, start: number, limit: number): Promise<number | undefined> {
  for (let at = start + 8; at + 12 <= limit;) {
    const head = await image.read(at, 8);
    const type = head.toString('latin1', 4);
    if (!/^[A-Za-z]{4}$/.test(type)) return undefined;
    if (type === 'IEND') return at + 12;
    at += 12 + head.readUInt32BE(0);
  }
  return undefined;
}

/** What follows an end marker when the document goes on: a linearized one, or one saved again. */
const MORE_PDF = /^\s*(%(?!PDF-|%EOF)[^\r\n]*[\r\n]\s*)*(\d+\s+\d+\s+obj|xref)/;

async function pdfEnd(image: Image, start: number, limit: number): Promise<number | undefined> {
  let end: number | undefined;
  for (let at = start + 1; at < limit; at += STEP_BYTES) {
    const text = (await image.read(at, STEP_BYTES + 512)).toString('latin1');
    for (const { 0: marker, index } of text.matchAll(/%%EOF(\r\n|\r|\n)?|%PDF-\d/g)) {
      if (index >= STEP_BYTES) break;
      // Another document starts, so this one was cut short.
      if (marker.startsWith('%PDF')) {
        if ((at + index - start) % 256 === 0) return end;
        continue;
      }
      end = at + index + marker.length;
      const after = text.slice(index + marker.length, index + 512);
      if (!MORE_PDF.test(after) && !/^\s*endstream/.test(after)) return end;
    }
  }
  return end;
}

export const FORMATS: Format[] = [
  { extension: 'jpg', signature: Buffer.from('ffd8ff', 'hex'), findEnd: jpegEnd },
  { extension: 'png', signature: Buffer.from('89504e470d0a1a0a', 'hex'), findEnd: pngEnd },
  { extension: 'pdf', signature: Buffer.from('%PDF-'), findEnd: pdfEnd },
];
