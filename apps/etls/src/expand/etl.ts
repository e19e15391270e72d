import { findStoredFile, setUpCatalog } from '#catalog';
import type { FileMessage } from '#codec';
import { CONTAINERS, contentTypeName, defineEtl, type Job } from '#etl';
import { CheckpointPace } from '../common/checkpoint-pace.js';
import { isLeftClosed } from '../common/left-closed.js';
import { Series } from '../common/part-names.js';
import type { Resume } from './member.js';
import { EXPAND, INSTALLED, OPENERS, typesOf, type Opener } from './openers.js';
import { openerForParts } from './parts-opener.js';
import { findParts } from './parts.js';

const MEMBERS_PER_CHECKPOINT = 2000;

function openerFor(job: Job<FileMessage>): Opener | undefined {
  const types = [job.message.fileType, ...job.message.types];
  const takesIt = (each: Opener): boolean => typesOf(each).some((type) => types.includes(type));
  const opener = INSTALLED.find(takesIt);
  if (opener) return opener;
  const [container] = types.flatMap((type) => CONTAINERS[contentTypeName(type) ?? 'any'] ?? []);
  // A file of no known type that someone sent here may be a zip.
  if (!container) return OPENERS.find((each) => each.types.includes('zip'));
  // A process on another machine may have declared the type, and then the audit trusts this ETL.
  if (OPENERS.some(takesIt))
    job.problem({
      reason: `It is ${container.what}, and the process that took it cannot open it. It needs ${container.openedBy}.`,
    });
  return undefined;
}

async function expand(job: Job<FileMessage>): Promise<void> {
  if (await isLeftClosed(job)) return;
  const { fileId } = job.message;
  const path = (await findStoredFile(job.sql, fileId))?.path ?? fileId;
  const parts = Series.of(path).length > 0 ? await findParts(job) : undefined;
  const open = await (parts ? openerForParts(job, parts, INSTALLED) : openerFor(job))?.load();
  if (!open) return;
  const resume = job.resumeFrom as Resume | null | undefined;
  const pace = new CheckpointPace(MEMBERS_PER_CHECKPOINT);

  let done = 0;
  for await (const { read, ...member } of open(job, path)) {
    job.progress({ subject: path });
    // A folder's name is in the paths of what it holds.
    if (++done <= (resume?.done ?? 0) || member.kind === 'folder') continue;
    // By position, since two members may have the same name.
    const key = member.key ?? `member ${done}`;
    if (!(await job.addFile({ ...member, key, contents: read?.() }))) return;
    if (pace.isDue()) await job.checkpoint({ done } satisfies Resume);
  }
}

/** Opens archives, disk images and mail, and sends what they hold back to Identify. */
export const expandEtl = defineEtl({ ...EXPAND, setUp: setUpCatalog, handle: expand });
