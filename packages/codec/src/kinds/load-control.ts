import { mustBe } from '../values/codec-error.js';
import type { KindMapping } from '../values/kind.js';
import type { LoadMessage, MediaCompleteMessage, StageStartMessage } from '../values/messages.js';
import { MAX_U32 } from '../values/numbers.js';

export const load: KindMapping<LoadMessage> = {
  name: 'load',
  number: 9,
  category: 'internal',
  fields: { mediaId: 'guid', path: 'text' },
  read: ({ mediaId, depotFilename }) => ({ mediaId, path: depotFilename }),
  write: ({ mediaId, path }) => ({ mediaId, depotFilename: path }),
};

function narrow(value: bigint, name: string): number {
  if (value > MAX_U32) throw mustBe(name, `a whole number from 0 to ${MAX_U32}`, value);
  return Number(value);
}

export const stageStart: KindMapping<StageStartMessage> = {
  name: 'stage-start',
  number: 10,
  category: 'internal',
  fields: { mediaId: 'guid', stage: 'u32', pass: 'u32' },
  read: ({ mediaId, offset, length }) => ({
    mediaId,
    stage: narrow(offset, 'The stage (in "Offset")'),
    pass: narrow(length, 'The pass (in "Length")'),
  }),
  write: ({ mediaId, stage, pass }) => ({ mediaId, offset: BigInt(stage), length: BigInt(pass) }),
};

export const mediaComplete: KindMapping<MediaCompleteMessage> = {
  name: 'media-complete',
  number: 11,
  category: 'internal',
  fields: { mediaId: 'guid' },
  read: ({ mediaId }) => ({ mediaId }),
  write: ({ mediaId }) => ({ mediaId }),
};
