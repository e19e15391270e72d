import { createCipheriv, createHash } from 'node:crypto';

/** Random choices that come out the same for the same seed. */
export class Dice {
  private readonly stream;

  constructor(private readonly seed: string) {
    const key = createHash('sha256').update(seed).digest();
    this.stream = createCipheriv('aes-256-ctr', key, Buffer.alloc(16));
  }

  /** Dice of their own for one purpose, which no other use of these can shift. */
  for(purpose: string): Dice {
    return new Dice(`${this.seed} ${purpose}`);
  }

  bytes(count: number): Buffer {
    return this.stream.update(Buffer.alloc(count));
  }

  /** Both ends are included. */
  between(least: number, most: number): number {
    return least + (this.bytes(4).readUInt32LE() % (most - least + 1));
  }

  oneIn(count: number): boolean {
    return this.between(1, count) === 1;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.between(0, items.length - 1)]!;
  }
}
