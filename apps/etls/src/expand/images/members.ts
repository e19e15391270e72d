import { sep } from 'node:path';
import type { FileMessage } from '#codec';
import { CONTENT_TYPES, type Job } from '#etl';
import { openScratch } from '../../common/programs/scratch.js';
import type { Member, Resume } from '../member.js';
import { gatherParts } from '../parts.js';
import { Disk, type Span } from './disk.js';
import { Files } from './files.js';
import { isBlank, leftover } from './leftovers.js';
import { Placements } from './placements.js';
import { damageOf } from './tools.js';
import { layOut, type Volume } from './volumes.js';

type Members = AsyncGenerator<Member>;

interface Report {
  problem: (reason: string) => void;
  note: (reason: string) => void;
}

const folderOf = ({ name }: Volume) => (name ? `${name}/` : '');

function titleOf({ name, description }: Volume): string {
  if (!name) return 'The image';
  return `The volume ${name}${description ? `, "${description}",` : ''}`;
}

/** Damage ends one part of the work with a problem, and the other parts go on. */
async function* despiteDamage(members: Members, what: string, report: Report): Members {
  try {
    yield* members;
  } catch (error) {
    report.problem(`${what} could not be read in full: ${damageOf(error)}.`);
  }
}

async function* filesOf(disk: Disk, volumes: Volume[], report: Report): Members {
  const placements = new Placements(disk);
  try {
    for (const volume of volumes) {
      const { fileSystem } = volume;
      const end =
        typeof fileSystem === 'string' ? volume.end : Math.max(volume.end, fileSystem.end);
      if (end > disk.size)
        report.problem(`${titleOf(volume)} is cut short: ${end - disk.size} bytes are missing.`);
      if (typeof fileSystem === 'string') continue;
      const files = new Files(disk, fileSystem, folderOf(volume), report.problem);
      yield* despiteDamage(files.members(placements), titleOf(volume), report);
    }
  } finally {
    await placements.close();
  }
}

/** What no file holds. Carve reads a raw image itself, but it cannot see into an E01. */
async function* restOf(disk: Disk, volume: Volume, report: Report): Members {
  const { fileSystem } = volume;
  if (typeof fileSystem !== 'string') {
    if (disk.format === 'raw') return;
    yield* leftover(`${folderOf(volume)}$FreeSpace`, disk.runAt(volume.start, 'blkls', []));
    return;
  }
  if (volume.start >= disk.size) return;
  if (await isBlank(disk.chunks(volume)))
    return report.note(`${titleOf(volume)} holds only zeros.`);
  report.problem(`${titleOf(volume)} has no file system that can be read: ${fileSystem}.`);
  if (disk.format === 'raw') return;
  const name = Buffer.from(`${volume.name || 'disk'}.dd`);
  yield { name, kind: 'file', read: () => disk.chunks(volume) };
}

async function* gapsOf(disk: Disk, gaps: Span[]): Members {
  if (disk.format === 'raw') return;
  for (const gap of gaps) yield* leftover(`$Unpartitioned-${gap.start}`, disk.chunks(gap));
}

/** Files come first, so that what is left over cannot use up their allowance. */
async function* membersOf(open: () => Promise<Disk>, report: Report): Members {
  const disk = await open();
  const { problem, note } = await disk.verify();
  if (problem) report.problem(problem);
  if (note) report.note(note);
  const { volumes, gaps } = await layOut(disk);
  yield* filesOf(disk, volumes, report);
  for (const volume of volumes)
    yield* despiteDamage(
      restOf(disk, volume, report),
      `${titleOf(volume)} outside its files`,
      report,
    );
  yield* despiteDamage(gapsOf(disk, gaps), 'The space outside the partitions', report);
}

/** The live and deleted files of a raw, split or E01 image, by the Sleuth Kit. */
export async function* imageMembers(job: Job<FileMessage>, path: string): Members {
  const { fileType, types } = job.message;
  const format = [fileType, ...types].includes(CONTENT_TYPES.ewf) ? 'ewf' : 'raw';
  const watch = { signal: job.signal, onProgress: () => job.progress({ subject: path }) };
  const scratch = await openScratch();
  const committed = (job.resumeFrom as Resume | null | undefined)?.done ?? 0;
  let given = 0;
  const reporter = (kind: keyof Report) => (reason: string) => {
    // An earlier try committed what it reported before its last checkpoint.
    if (given >= committed) job[kind]({ reason: reason.replaceAll(scratch.folder + sep, '') });
  };
  const report = { problem: reporter('problem'), note: reporter('note') };
  try {
    const parts = await gatherParts(job, scratch.folder);
    if (parts === 'later-part') return;
    const members = membersOf(() => Disk.open(parts, format, watch), report);
    for await (const member of despiteDamage(members, 'The image', report)) {
      yield member;
      given++;
    }
  } finally {
    await scratch.remove();
  }
}
