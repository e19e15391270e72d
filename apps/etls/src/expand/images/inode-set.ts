const PAGE_INODES = 2 ** 16;

/** A bit for each inode, since a file system may have more files than a Set holds. */
export class InodeSet {
  private readonly pages = new Map<number, Uint8Array>();

  add(inode: number): void {
    const index = Math.floor(inode / PAGE_INODES);
    const page = this.pages.get(index) ?? new Uint8Array(PAGE_INODES / 8);
    this.pages.set(index, page);
    page[(inode % PAGE_INODES) >> 3]! |= 1 << (inode % 8);
  }

  has(inode: number): boolean {
    const byte = this.pages.get(Math.floor(inode / PAGE_INODES))?.[(inode % PAGE_INODES) >> 3];
    return ((byte ?? 0) & (1 << (inode % 8))) !== 0;
  }
}
