import { existsSync } from 'node:fs';
import { formatBytes, plural } from '#base';
import { schemaVersion, type Bus, type Sql } from '#bus';
import {
  countMediaRows,
  countUnusedContents,
  findDeletedLeftovers,
  findMarkedFiles,
  MARK,
  planConsolidation,
  readFolders,
} from '#catalog';
import type { DestructiveChoice, MaintenancePreview } from '#contract';
import { HttpError } from '../../http/index.js';
import { findMediaNamed } from '../../store/media-directory.js';

const MAX_LISTED = 100;
/** Below the minute for which proxies and clients commonly wait. */
const TIMEOUT_MS = 50_000;

type Preview = Omit<MaintenancePreview, 'known'>;

const ROWS: Record<string, string> = {
  'les.file': 'Files in the catalog',
  messages: 'Queued messages',
  'les.dead_letter': 'Dead letters',
  'les.text_index': 'Entries of 0.1.0’s search index',
  'les.exif': 'EXIF records',
  'les.event': 'Events',
  'les.tagged_item': 'Tags',
  'les.website_visit': 'Website visits',
  'les.omission': 'Entries of the load report',
  'les.timeline': 'Entries of the timeline',
};

const total = (numbers: number[]): number => numbers.reduce((sum, each) => sum + each, 0);

async function deleteMedia(bus: Bus, sql: Sql, mediaId: string): Promise<Preview> {
  const counts = await countMediaRows(bus, [mediaId]);
  const media = (await findMediaNamed(sql, mediaId)).find(({ id }) => id === mediaId);
  const removes = Object.entries(ROWS)
    .map(([table, what]) => ({ what, count: counts[table] ?? 0, bytes: null }))
    .filter(({ count }) => count > 0);
  if (!media && removes.length === 0) {
    return { summary: 'Nothing of this media is here.', removes, keeps: [] };
  }
  const files = plural(counts['les.file'] ?? 0, 'file');
  return {
    summary: `This removes “${media?.name ?? mediaId}” and the records of its ${files}. It cannot be undone.`,
    removes,
    keeps: [
      'Contents that other media share stay.',
      'The rest stay in the depots until you reclaim space. What was loaded from is not touched.',
    ],
  };
}

async function cleanDatabase(bus: Bus, sql: Sql): Promise<Preview> {
  const unused = await countUnusedContents(sql);
  const leftovers = await countMediaRows(bus, await findDeletedLeftovers(bus));
  const removes = [
    { what: 'Records of contents that no file has', ...unused },
    { what: 'Rows left by deleted media', count: total(Object.values(leftovers)), bytes: null },
  ].filter(({ count }) => count > 0);
  const rows = total(removes.map(({ count }) => count));
  const summary = rows
    ? `${plural(rows, 'row')} that no media refers to would be removed.`
    : 'No row needs removing.';
  return { summary, removes, keeps: [] };
}

async function consolidateDepots(bus: Bus, afterCleaning: boolean): Promise<Preview> {
  const { depots, leftAlone } = await planConsolidation(bus, { afterCleaning });
  const live = formatBytes(total(depots.map(({ liveBytes }) => liveBytes)));
  const size = formatBytes(total(depots.map(({ fileBytes }) => fileBytes)));
  const fate = afterCleaning ? 'deleted' : `renamed ${MARK}`;
  return {
    summary: depots.length
      ? `${plural(depots.length, 'depot')} (${size}) would be ${fate}, once ${live} of live contents have been copied out and checked.`
      : 'No depot can be consolidated.',
    removes: depots.map(({ path, fileBytes }) => ({ what: path, count: null, bytes: fileBytes })),
    keeps: leftAlone.map(({ path, reason }) => `${path} stays: ${reason}.`),
  };
}

async function deleteDepots(sql: Sql): Promise<Preview> {
  const folders = await readFolders(sql);
  const preview: Preview = { summary: '', removes: [], keeps: [] };
  if (!folders.some((folder) => existsSync(folder))) {
    const summary = `Les cannot see the maintenance ETL's folders from here. Every ${MARK} file in them would be deleted.`;
    return { ...preview, summary };
  }
  let files = 0;
  let size = 0;
  for await (const { path, bytes, needed } of findMarkedFiles(sql, folders)) {
    if (needed) {
      if (preview.keeps.length < MAX_LISTED)
        preview.keeps.push(`${path} stays: the catalog still needs its contents.`);
      continue;
    }
    size += bytes;
    if (files++ < MAX_LISTED) preview.removes.push({ what: path, count: null, bytes });
  }
  const summary = files
    ? `${plural(files, `${MARK} file`)} (${formatBytes(size)}) would be deleted for good.`
    : `There is no ${MARK} file to delete.`;
  return { ...preview, summary };
}

/** What a task would remove if it ran now. */
export async function previewOf(
  bus: Bus,
  task: DestructiveChoice,
  mediaId: string | undefined,
): Promise<MaintenancePreview> {
  if (task === 'delete-media' && !mediaId) throw new HttpError(400, `${task} needs mediaId.`);
  const sql = bus.db.within(TIMEOUT_MS);
  if ((await schemaVersion(sql, 'catalog')) === 0) {
    const summary =
      'This bus has no catalog that Les can read, so it cannot tell what the maintenance ETL would remove.';
    return { known: false, summary, removes: [], keeps: [] };
  }

  const reclaim = task === 'reclaim-space';
  const parts: Preview[] = [];
  if (task === 'delete-media') parts.push(await deleteMedia(bus, sql, mediaId!));
  if (reclaim || task === 'clean-database') parts.push(await cleanDatabase(bus, sql));
  if (reclaim || task === 'consolidate-depots') parts.push(await consolidateDepots(bus, reclaim));
  if (reclaim || task === 'delete-depots') parts.push(await deleteDepots(sql));
  const telling = parts.filter(({ removes }) => removes.length > 0);
  return {
    known: true,
    summary: (telling.length ? telling : parts).map(({ summary }) => summary).join(' '),
    removes: parts.flatMap(({ removes }) => removes).slice(0, MAX_LISTED),
    keeps: parts.flatMap(({ keeps }) => keeps).slice(0, MAX_LISTED),
  };
}
