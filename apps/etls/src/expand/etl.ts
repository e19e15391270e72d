import { type ContentStore, fileIdOf, fileNameOf, saveFiles } from '#catalog';
import type { FileMessage } from '#codec';
import { CONTENT_TYPES, contentTypeName, defineEtl, type EtlDefinition, type Job } from '#etl';
import { CheckpointPace } from '../common/checkpoint-pace.js';
import { EXPAND, IDENTIFY, UNOPENED_ARCHIVES } from '../common/declarations.js';
import type { EtlFolders } from '../common/folders.js';
import { storing } from '../common/storing.js';
import { ArchiveBytes } from './archive-bytes.js';
import { extract } from './extract.js';
import { gzipMembers } from './gzip.js';
import { isLeftClosed } from './left-closed.js';
import { Allowance, ENTRY_BYTES, MAX_DEPTH, OverLimitError } from './limits.js';
import type { Member } from './member.js';
import { addNestedBytes, findNesting } from './store.js';
import { tarMembers } from './tar.js';
import { zipMembers } from './zip.js';

const MEMBERS_PER_CHECKPOINT = 2000;

interface Resume {
  /** How many members are committed. */
  done: number;
  used: number;
}

/** Ends early, with a problem, where the archive's structure is broken. */
async function* membersOf(job: Job<FileMessage>, archive: ArchiveBytes, path: string) {
  const types = [job.message.fileType, ...job.message.types];
  let members: AsyncIterable<Member>;
  if (types.includes(CONTENT_TYPES.gz)) members = gzipMembers(archive, path);
  else if (types.includes(CONTENT_TYPES.tar)) members = tarMembers(archive);
  else members = zipMembers(archive);
  try {
    yield* members;
  } catch (error) {
    archive.throwIfNotToBlame();
    const cause = (error as Error).message.replace(/\.$/, '');
    job.problem({ reason: `The archive is corrupt or unsupported: ${cause}.` });
  }
}

async function expand(job: Job<FileMessage>, store: ContentStore): Promise<void> {
  const { fileId, mediaId, fileType } = job.message;
  if (UNOPENED_ARCHIVES.includes(fileType)) {
    return job.note({
      reason: `Not expanded: Expand does not open ${contentTypeName(fileType)} files.`,
    });
  }
  if (await isLeftClosed(job)) return;
  const archive = new ArchiveBytes(job);
  const nesting = await findNesting(job.sql, fileId);
  const { path = fileId, depth = 0, outermostSize = archive.size } = nesting ?? {};
  if (depth >= MAX_DEPTH) {
    return job.problem({
      reason: `Not expanded: it passes the depth limit of ${MAX_DEPTH} archives.`,
    });
  }

  const resume = job.resumeFrom as Resume | null | undefined;
  const allowance = new Allowance(
    outermostSize,
    Math.max(nesting?.nestedBytes ?? 0, resume?.used ?? 0),
  );
  let booked = allowance.used;
  const bookBytes = () => {
    if (!nesting || depth === 0) return;
    const bytes = allowance.used - booked;
    job.gather(addNestedBytes, { mediaId, fileId: nesting.outermostId, bytes });
    booked = allowance.used;
  };
  const onProgress = () => job.progress({ subject: path });
  const pace = new CheckpointPace(MEMBERS_PER_CHECKPOINT);

  let done = 0;
  try {
    for await (const member of membersOf(job, archive, path)) {
      onProgress();
      // A folder's name is in the paths of what it holds.
      if (++done <= (resume?.done ?? 0) || member.kind === 'folder') continue;
      allowance.spend(ENTRY_BYTES);
      const name = fileNameOf(member.name);
      job.gather(saveFiles, {
        // By position, since two members may have the same name.
        id: fileIdOf(fileId, `member ${done}`),
        mediaId,
        parentId: fileId,
        kind: member.kind,
        path: `${path}/${name.text.replace(/^\.\//, '')}`,
        rawName: name.raw,
        origin: 'expanded',
        depth: depth + 1,
        modifiedAt: member.modifiedAt,
        note: member.note,
        sendTo: IDENTIFY.queue,
        ...(await extract(member, { archive, store, allowance, onProgress })),
      });
      if (!pace.isDue()) continue;
      bookBytes();
      await job.checkpoint({ done, used: allowance.used } satisfies Resume);
    }
  } catch (error) {
    if (!(error instanceof OverLimitError)) throw error;
    job.problem({ reason: `Not expanded from entry ${done} on: ${error.message}.` });
  }
  bookBytes();
}

/** Opens zip, tar and gzip archives, and sends what they hold back to Identify. */
export function expandEtl({ depotDir }: EtlFolders): EtlDefinition {
  return defineEtl({ ...EXPAND, ...storing(depotDir, expand) });
}
