/**
 * The distinct words of a text. Making a string of every word would be most of the cost of indexing,
 * so they stay bytes, and only what is not ASCII goes through `wordsOf`.
 */
import { randomInt } from 'node:crypto';
import { LONGEST_WORD, wordsOf } from './words.js';

/** So that no file can be made whose words all share a slot. */
const SEED = randomInt(2 ** 30);
const SPACE = 0x20;
const FIRST_NOT_ASCII = 0x80;
/** A letter in lower case, a digit or a byte that is not ASCII. It is 0 for whatever ends a word. */
const FOLDED = Uint8Array.from({ length: 256 }, (_, byte) => {
  const lower = String.fromCharCode(byte).toLowerCase();
  if (byte >= FIRST_NOT_ASCII) return byte;
  return /[a-z0-9]/.test(lower) ? lower.charCodeAt(0) : 0;
});

export class WordList {
  /** The words so far, each followed by a space. */
  private bytes = Buffer.allocUnsafe(1024);
  private size = 0;
  /** A hash table of where each word starts in `bytes`, plus one. */
  private slots = new Int32Array(16);
  private count = 0;
  private full: string[] = [];

  /** A list that has reached `mostBytes` is handed over, and the next word begins another. */
  constructor(private readonly mostBytes: number) {}

  /** Adds the words of some text, and gives the lists that filled up, joined by spaces. */
  add(text: string): string[] {
    const source = Buffer.from(text);
    const notAscii = this.addAscii(source);
    if (notAscii > 0) {
      const words = Buffer.from(`${wordsOf(source.toString('utf8', 0, notAscii)).join(' ')} `);
      for (let start = 0, end; (end = words.indexOf(SPACE, start)) > start; start = end + 1)
        this.addWord(words, start, end);
    }
    return this.full.splice(0);
  }

  /** The words since the last full list, joined by spaces. */
  rest(): string {
    return this.bytes.toString('utf8', 0, Math.max(this.size - 1, 0));
  }

  /** Adds the plain words. Moves the other runs to the start of `source`, and says where they end. */
  private addAscii(source: Buffer): number {
    let kept = 0;
    for (let at = 0; at < source.length; at++) {
      const start = at;
      let bits = 0;
      for (let byte; at < source.length && (byte = FOLDED[source[at]!]!) !== 0; at++) {
        source[at] = byte;
        bits |= byte;
      }
      if (bits >= FIRST_NOT_ASCII) {
        for (let from = start; from < at; from++) source[kept++] = source[from]!;
        if (at < source.length) source[kept++] = SPACE;
      } else {
        for (let from = start; from < at; from += LONGEST_WORD)
          this.addWord(source, from, Math.min(from + LONGEST_WORD, at));
      }
    }
    return kept;
  }

  private addWord(source: Buffer, start: number, end: number): void {
    let slot = this.slotOf(source, start, end);
    if (this.slots[slot] !== 0) return;
    if (this.makeRoom(end - start + 1)) slot = this.slotOf(source, start, end);
    const { bytes } = this;
    let { size } = this;
    this.slots[slot] = size + 1;
    for (let at = start; at < end; at++) bytes[size++] = source[at]!;
    bytes[size] = SPACE;
    this.size = size + 1;
    this.count++;
  }

  /** The slot that holds a word, or the empty one in which it belongs. */
  private slotOf(source: Buffer, start: number, end: number): number {
    const { bytes, slots } = this;
    const mask = slots.length - 1;
    let hash = SEED;
    for (let at = start; at < end; at++) hash = Math.imul(hash ^ source[at]!, 0x01000193);
    for (let slot = (hash ^ (hash >>> 15)) & mask; ; slot = (slot + 1) & mask) {
      let known = slots[slot]! - 1;
      if (known < 0) return slot;
      let at = start;
      for (; at < end && bytes[known] === source[at]; at++) known++;
      if (at === end && bytes[known] === SPACE) return slot;
    }
  }

  /** Returns true if the slots have changed. */
  private makeRoom(length: number): boolean {
    if (this.size + length > this.bytes.length)
      this.bytes = Buffer.concat([this.bytes], this.bytes.length * 4);
    if (this.size >= this.mostBytes) {
      this.full.push(this.rest());
      this.slots.fill(0);
      this.size = this.count = 0;
      return true;
    }
    if (this.count * 2 < this.slots.length) return false;
    const { bytes, slots } = this;
    this.slots = new Int32Array(slots.length * 8);
    for (let start = 0, end = 0; start < this.size; start = ++end) {
      while (bytes[end] !== SPACE) end++;
      this.slots[this.slotOf(bytes, start, end)] = start + 1;
    }
    return true;
  }
}
