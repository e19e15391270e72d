/** ETLs that read each file that they are given, and write that down in a table that Les never reads. */
import { buffer } from 'node:stream/consumers';
import type { Sql } from '#bus';
import { findFiles, readContents } from '#catalog';
import type { FileMessage, Message, StageStartMessage } from '#codec';
import { CONTENT_TYPES, type EtlDefinition, type Job, type Writer } from '#etl';
import { BUILT_IN_ETLS, type EtlFolders } from '#etls';
import { sha256 } from './tree.js';

export const WITNESS_TABLE = `CREATE SCHEMA witness;
  CREATE TABLE witness.seen (queue text, media_id uuid, path text, sha256 text, job text)`;

export interface Sighting {
  queue: string;
  /** The catalog's label for the file. It counts only if the test made these bytes at this path. */
  path: string;
  /** Of the bytes that the witness read. */
  sha256: string;
  job: string;
}

type Seen = Omit<Sighting, 'path'> & { mediaId: string; fileId: string };

const writeDown: Writer<Seen> = async (sql, entries) => {
  await sql.query(
    `INSERT INTO witness.seen
     SELECT queue, "mediaId", (SELECT path FROM les.file WHERE id = "fileId"), sha256, job
     FROM json_to_recordset($1) AS s(queue text, "mediaId" uuid, "fileId" uuid, sha256 text, job text)`,
    [JSON.stringify(entries.map(({ item }) => item))],
  );
};

export async function readSightings(sql: Sql, mediaId: string): Promise<Sighting[]> {
  const text = 'SELECT queue, path, sha256, job FROM witness.seen WHERE media_id = $1';
  return (await sql.query<Sighting>(text, [mediaId])).rows;
}

function streaming(queue: string, fileTypes: number[], more = {}): EtlDefinition<FileMessage> {
  async function handle(job: Job<FileMessage>): Promise<void> {
    const { mediaId, fileId } = job.message;
    const read = sha256(await buffer(job.contents()));
    job.gather(writeDown, { queue, mediaId, fileId, sha256: read, job: job.id });
  }
  return { name: queue, queue, stage: 10, fileTypes, handle, ...more };
}

const linear: EtlDefinition<StageStartMessage> = {
  name: 'linear',
  queue: 'linear',
  stage: 120,
  mode: 'linear',
  async handle(job) {
    const { mediaId } = job.message;
    for (const { id, md5, place, size } of await findFiles(job.sql, { mediaId, limit: 10_000 })) {
      if (md5 === null) continue;
      const read = sha256(size > 0 ? await buffer(readContents(place!, size)) : Buffer.alloc(0));
      job.gather(writeDown, { queue: 'linear', mediaId, fileId: id, sha256: read, job: job.id });
    }
  },
};

const WITNESSES = [
  streaming('every', [CONTENT_TYPES.any]),
  streaming('texts', [CONTENT_TYPES.text]),
  streaming('late', [CONTENT_TYPES.any]),
  streaming('namesake', [CONTENT_TYPES.any], { name: 'every' }),
  streaming('other-route', [CONTENT_TYPES.any], { name: 'every', routeId: 7 }),
  // It has no route, and acknowledges whatever an operator moves to it.
  { name: 'sink', queue: 'sink', stage: 10, handle() {} },
  linear,
];

/** The witness or the built-in ETL that serves a queue. */
export async function etlOf(queue: string, folders: EtlFolders): Promise<EtlDefinition<Message>> {
  const witness = WITNESSES.find((each) => each.queue === queue);
  // Only Maintenance uses the second argument.
  return (witness as EtlDefinition<Message>) ?? BUILT_IN_ETLS[queue]!.create(folders, undefined!);
}
