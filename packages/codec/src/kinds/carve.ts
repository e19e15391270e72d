import type { KindMapping } from '../values/kind.js';
import type { CarveMessage } from '../values/messages.js';
import { fromWords, toWords } from '../values/numbers.js';

export const CARVE_FILE_ID = '43617276-654d-7367-3141-592653589793';

const UNUSED_WORDS = new Array<number>(11).fill(0);

/** Assumption: `offset` and `length` place the block in its depot, and `signature` is the step. */
export const carve: KindMapping<CarveMessage> = {
  name: 'carve',
  number: 2,
  category: 'data',
  fields: {
    parentId: 'guid',
    mediaId: 'guid',
    depotId: 'guid',
    depotFilename: 'text',
    offset: 'u64',
    length: 'u64',
    blockSize: 'u32',
    xor: 'u16',
    source: 'u16',
    origin: 'u16',
    options: 'u32',
  },
  read: ({ parentId, mediaId, depotId, depotFilename, offset, length, signature, types }) => ({
    parentId,
    mediaId,
    depotId,
    depotFilename,
    offset,
    length,
    blockSize: signature,
    xor: types[11] ?? 0,
    source: types[12] ?? 0,
    origin: types[13] ?? 0,
    options: Number(fromWords(types, 14, 2)),
  }),
  write: ({ parentId, mediaId, depotId, depotFilename, offset, length, ...scan }) => ({
    fileId: CARVE_FILE_ID,
    parentId,
    mediaId,
    depotId,
    depotFilename,
    offset,
    length,
    signature: scan.blockSize,
    types: [
      ...UNUSED_WORDS,
      scan.xor,
      scan.source,
      scan.origin,
      ...toWords(BigInt(scan.options), 2),
    ],
  }),
};
