import type { Sql } from '#bus';
import { type FileMessage, NIL_GUID } from '#codec';
import { type Contents, saveContents } from './contents.js';
import type { Place } from './depot-format.js';
import { countAsRead } from './source-size.js';

export type FileKind = 'file' | 'folder' | 'link' | 'socket' | 'fifo' | 'device';
export const CHILD_ORIGINS = [
  'expanded',
  'carved',
  'undeleted',
  'generated',
  'email-body',
  'email-attachment',
] as const;
export type FileOrigin = 'normal' | 'associated' | (typeof CHILD_ORIGINS)[number];

/** The job that found a file. */
interface Finder {
  send(message: FileMessage, queue: string): void;
  problem(finding: { fileId: string; path: string; reason: string }): void;
  note(finding: { fileId: string; path: string; reason: string }): void;
}

export interface NewFile {
  /** From `fileIdOf`. */
  id: string;
  mediaId: string;
  parentId: string | null;
  kind: FileKind;
  /** From the name of what was loaded on, with `/` between the parts. */
  path: string;
  rawName?: Buffer;
  origin: FileOrigin;
  /** How many archives it lies within. */
  depth?: number;
  /** For one whose type is known without Identify. */
  type?: number;
  modifiedAt?: Date;
  /** Absent for a folder, a link, or a file that could not be read. */
  contents?: Contents;
  /** The queue that gets a message for it, if it has contents. */
  sendTo?: string;
  /** For the load report: a problem is an error, and a note is not. */
  problem?: string;
  note?: string;
}

function messageFor(file: NewFile, contents: Contents, place: Place | undefined): FileMessage {
  return {
    kind: 'file',
    fileId: file.id,
    parentId: file.parentId ?? NIL_GUID,
    mediaId: file.mediaId,
    depotId: place?.depotId ?? NIL_GUID,
    offset: BigInt(place?.offset ?? 0),
    length: BigInt(contents.size),
    signature: contents.signature,
    fileType: file.type ?? 0,
    types: [],
    depotFilename: place?.depotPath ?? '',
    md5: place ? contents.md5 : '',
    ...(contents.inline && { contents: contents.inline }),
  };
}

/** Archives and disks hold dates that neither JSON nor PostgreSQL takes. */
function storable(date: Date | undefined): string | null {
  const year = date?.getUTCFullYear() ?? NaN;
  return year >= 1 && year <= 9999 ? date!.toISOString() : null;
}

/**
 * Catalogues files: `job.gather(saveFiles, file)`. Only a file that is new to the catalog is sent
 * on and reported, so saving one twice does no harm.
 */
export async function saveFiles(
  sql: Sql,
  entries: { item: NewFile; job: Finder }[],
): Promise<void> {
  const files = entries.map((entry) => entry.item);
  const places = await saveContents(
    sql,
    files.flatMap((file) => file.contents ?? []),
  );
  const rows = files.map((file) => ({
    id: file.id,
    media_id: file.mediaId,
    parent_id: file.parentId,
    kind: file.kind,
    path: file.path,
    raw_name: file.rawName && `\\x${file.rawName.toString('hex')}`,
    size: file.contents?.size ?? 0,
    md5: file.contents?.md5,
    sha256: file.contents?.size ? file.contents.sha256 : null,
    signature: file.contents?.signature ?? 0,
    origin: file.origin,
    depth: file.depth ?? 0,
    type: file.type,
    modified_at: storable(file.modifiedAt),
    remark: file.problem ?? file.note,
  }));
  const inserted = await sql.query<{ id: string }>(
    `INSERT INTO les.file (id, media_id, parent_id, kind, path, raw_name, size, md5, sha256,
                           signature, origin, depth, type, modified_at, remark)
     SELECT id, media_id, parent_id, kind, path, raw_name, size, md5, sha256,
            signature, origin, depth, type, modified_at, remark
     FROM json_populate_recordset(NULL::les.file, $1::json)
     ON CONFLICT (id) DO NOTHING RETURNING id`,
    [JSON.stringify(rows)],
  );

  const fresh = new Set(inserted.rows.map((row) => row.id));
  const read: { mediaId: string; size: number }[] = [];
  for (const { item: file, job } of entries) {
    if (!fresh.delete(file.id)) continue;
    if (file.origin === 'normal' && file.kind === 'file' && file.contents)
      read.push({ mediaId: file.mediaId, size: file.contents.size });
    const about = { fileId: file.id, path: file.path };
    if (file.problem) job.problem({ ...about, reason: file.problem });
    if (file.note) job.note({ ...about, reason: file.note });
    if (file.contents && file.sendTo) {
      job.send(messageFor(file, file.contents, places.get(file.contents.sha256)), file.sendTo);
    }
  }
  await countAsRead(sql, read);
}
