import { open } from 'node:fs/promises';

/** A segment ends with the descriptor of a section that says whether another segment follows. */
const DESCRIPTOR_BYTES = { first: 76, second: 64 };
const DONE_IN_SECOND_VERSION = 0x0f;

/** Whether a segment is the last of its E01 or Ex01, and is whole. libewf reads what is missing as zeros. */
export async function isLastSegment(path: string): Promise<boolean> {
  const file = await open(path);
  try {
    const { size } = await file.stat();
    const fourAt = async (position: number) =>
      (await file.read(Buffer.alloc(4), 0, 4, Math.max(position, 0))).buffer;
    if ((await fourAt(0)).toString('latin1').endsWith('2'))
      return (
        (await fourAt(size - DESCRIPTOR_BYTES.second)).readUInt32LE() === DONE_IN_SECOND_VERSION
      );
    return (await fourAt(size - DESCRIPTOR_BYTES.first)).toString('latin1') === 'done';
  } finally {
    await file.close();
  }
}
