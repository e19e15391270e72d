import { createHash } from 'node:crypto';

export interface Digest {
  md5: string;
  sha256: string;
  size: number;
  /** The first four bytes, the first most significant, padded with zeros. */
  signature: number;
}

/** Works out the digest of contents that come in chunks. */
export class Digester {
  private readonly md5 = createHash('md5');
  private readonly sha256 = createHash('sha256');
  private size = 0;
  private signature = 0;

  update(chunk: Uint8Array): this {
    for (let at = 0; this.size + at < 4 && at < chunk.length; at++) {
      this.signature += chunk[at]! * 256 ** (3 - this.size - at);
    }
    this.size += chunk.length;
    this.md5.update(chunk);
    this.sha256.update(chunk);
    return this;
  }

  finish(): Digest {
    const { size, signature } = this;
    return { md5: this.md5.digest('hex'), sha256: this.sha256.digest('hex'), size, signature };
  }
}

/** The catalog keeps no SHA-256 for an empty file. */
export const EMPTY_DIGEST: Digest = new Digester().finish();
