/** Lines that start something encoded in the middle of text, by what a problem calls it. */
const MARKS = {
  'a uuencoded file': /\nbegin [0-7]{3,4} \S/i,
  'a PGP message': /[\n>]-----BEGIN PGP MESSAGE/i,
  'a MIME part outside the structure of the mail':
    /\ncontent-transfer-encoding:\s{0,80}"?(base64|binary|x-uue|uuencode)/i,
  'a file in yEnc': /\n=ybegin /,
  'a file in BinHex': /\n\(This file must be converted with BinHex/,
  'a file in base64': /\nbegin-base64 [0-7]{3,4} \S/,
};

export type Mark = keyof typeof MARKS;

/** More than any mark, or the longest boundary that fits on a line of mail. */
const OVERLAP = 1024;

/** Finds marks in text that comes in pieces. */
export class MarkFinder {
  readonly found = new Set<Mark>();
  private tail = '\n';

  /** Returns the text that it searched, which overlaps that of the last call. */
  add(chunk: Buffer): string {
    const text = this.tail + chunk.toString('latin1');
    for (const [mark, pattern] of Object.entries(MARKS)) {
      if (pattern.test(text)) this.found.add(mark as Mark);
    }
    this.tail = text.slice(-OVERLAP);
    return text;
  }

  async *watch(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) {
      this.add(chunk);
      yield chunk;
    }
  }
}
