import { finished } from 'node:stream/promises';
import { type ContentStore, fileIdOf, fileNameOf, saveFiles } from '#catalog';
import type { FileMessage } from '#codec';
import {
  CONTAINERS,
  CONTENT_TYPES,
  type ContentType,
  defineEtl,
  type EtlDefinition,
  type Job,
} from '#etl';
import { CheckpointPace } from '../common/checkpoint-pace.js';
import { EXPAND, IDENTIFY } from '../common/declarations.js';
import { DEFAULT_EXPAND_LIMITS, type ExpandLimits } from '../common/expand-limits.js';
import type { EtlFolders } from '../common/folders.js';
import { storing } from '../common/storing.js';
import { ArchiveBytes } from './archive-bytes.js';
import { extract } from './extract.js';
import { gzipMembers } from './gzip.js';
import { isLeftClosed } from './left-closed.js';
import { Allowance, ENTRY_BYTES, OverLimitError } from './limits.js';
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

const CONTAINER_TYPES = new Set(
  Object.keys(CONTAINERS).map((name) => CONTENT_TYPES[name as ContentType]),
);

/** Ends early, with a problem, where the archive's structure is broken. */
async function* membersOf(job: Job<FileMessage>, archive: ArchiveBytes, path: string) {
  const types = [job.message.fileType, ...job.message.types];
  const note = (reason: string) => job.note({ reason });
  let members: AsyncIterable<Member>;
  if (types.includes(CONTENT_TYPES.gz)) members = gzipMembers(archive, path, note);
  else if (types.includes(CONTENT_TYPES.tar)) members = tarMembers(archive, note);
  else if (types.includes(CONTENT_TYPES.zip)) members = zipMembers(archive, note);
  // A route that 0.1.0 made may still bring other archives. The closing audit reports those.
  else if (types.some((type) => CONTAINER_TYPES.has(type))) return;
  else members = zipMembers(archive, note);
  try {
    yield* members;
  } catch (error) {
    archive.throwIfNotToBlame();
    const cause = (error as Error).message.replace(/\.$/, '');
    job.problem({ reason: `The archive is corrupt or unsupported: ${cause}.` });
  }
}

async function expand(
  job: Job<FileMessage>,
  store: ContentStore,
  limits: ExpandLimits,
): Promise<void> {
  const { fileId, mediaId } = job.message;
  if (await isLeftClosed(job)) return;
  // A tar has no checksum of its members, so damage to the depot would pass for their contents.
  if (job.message.fileType === CONTENT_TYPES.tar) await finished(job.contents().resume());
  const archive = new ArchiveBytes(job);
  const nesting = await findNesting(job.sql, fileId);
  const { path = fileId, depth = 0, outermostSize = archive.size } = nesting ?? {};
  if (depth >= limits.depth) {
    return job.problem({
      reason: `Not expanded: it passes the depth limit of ${limits.depth} archives (the setting expandDepth).`,
    });
  }

  const resume = job.resumeFrom as Resume | null | undefined;
  const allowance = new Allowance(
    limits,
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
        rawName: member.rawName ?? name.raw,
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
export function expandEtl({ depotDir }: EtlFolders, limits = DEFAULT_EXPAND_LIMITS): EtlDefinition {
  return defineEtl({
    ...EXPAND,
    ...storing<FileMessage>(depotDir, (job, store) => expand(job, store, limits)),
  });
}
