import { type Bus, loadRouter } from '#bus';
import { type CarveMessage, type FileMessage, ORIGINS } from '#codec';
import { CONTENT_TYPES, type Job, type Writer } from '#etl';
import { CARVE } from '../common/declarations.js';
import { saveSources } from './store.js';

export const BLOCK_BYTES = 10 * 2 ** 20;
const BLOCKS_PER_CHECKPOINT = 1000;

/** The format's defaults: a sector for a disk, and 256 for a logical file. */
function scanStep(file: FileMessage): number {
  return file.fileType === CONTENT_TYPES['disk-image'] ? 512 : 256;
}

export function blockOf(file: FileMessage, start: number): CarveMessage {
  const { mediaId, depotId, depotFilename, routeId } = file;
  return {
    kind: 'carve',
    parentId: file.fileId,
    mediaId,
    depotId,
    depotFilename,
    routeId,
    offset: file.offset + BigInt(start),
    length: BigInt(Math.min(BLOCK_BYTES, Number(file.length) - start)),
    blockSize: scanStep(file),
    xor: 0,
    source: file.fileType,
    origin: ORIGINS.indexOf('normal'),
    options: 0,
  };
}

const sendBlocks: Writer<{ bus: Bus; file: FileMessage; blocks: CarveMessage[] }> = async (
  sql,
  entries,
) => {
  await saveSources(
    sql,
    entries.map(({ item }) => item.file),
  );
  const routesOf = await loadRouter(entries[0]!.item.bus, sql);
  for (const { item, job } of entries) {
    for (const block of item.blocks) {
      // Our own queue is named outright: a site may have given carve messages another type number.
      for (const queue of new Set([CARVE.queue, ...routesOf(block)])) job.send(block, queue);
    }
  }
};

/** Sends a carve message for each block of a file, so that many processes can share it. */
export async function cut(job: Job, file: FileMessage): Promise<void> {
  const size = Number(file.length);
  for (let start = Number(job.resumeFrom ?? 0); start < size;) {
    const blocks: CarveMessage[] = [];
    for (; start < size && blocks.length < BLOCKS_PER_CHECKPOINT; start += BLOCK_BYTES) {
      blocks.push(blockOf(file, start));
    }
    job.gather(sendBlocks, { bus: job.bus, file, blocks });
    if (start < size) await job.checkpoint(start);
  }
}
