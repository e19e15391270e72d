import { randomUUID } from 'node:crypto';
import { repeat } from '#base';
import { deliver, type Bus, type Sql } from '#bus';
import { NIL_GUID, statusMessage, type FileMessage, type StatusMessage } from '#codec';
import { toFileTime } from '#etl';

type Dialect = 'total' | 'delta' | 'lifetime' | 'times' | 'silent';

/** `every` is which of the media it gets: each one, each second one, and so on. */
const WORKERS = [
  { name: 'Hasher', queue: 'hasher', stage: 2, dialect: 'total', every: 1 },
  { name: 'Exif', queue: 'exif', stage: 5, dialect: 'delta', every: 1 },
  { name: 'Antivirus', queue: 'antivirus', stage: 20, dialect: 'lifetime', every: 1 },
  { name: 'Hashcat', queue: 'hashcat', stage: 40, dialect: 'times', every: 2 },
  { name: 'Thumbnail', queue: 'thumbnail', stage: 60, dialect: 'silent', every: 3 },
] as const;

export const THIRD_PARTY_ETLS = WORKERS.map(({ name, queue, stage }) => ({ name, queue, stage }));

const FILES_PER_MEDIA = 120;
const TICKS_PER_MEDIA = 16;

/** A process that writes its own status rows, in its own way. */
class Process {
  private readonly id = { etlId: randomUUID(), pid: 1000 + Math.floor(Math.random() * 9000) };
  private mediaId: string | null = null;
  private total = 0n;
  private lifetime = 0n;

  constructor(
    private readonly bus: Bus,
    private readonly etl: { name: string; stage: number; dialect: Dialect },
  ) {}

  async did(sql: Sql, mediaId: string, figure: 'sent' | 'received', count: number): Promise<void> {
    const { name, dialect } = this.etl;
    if (mediaId !== this.mediaId) {
      [this.mediaId, this.total] = [mediaId, 0n];
      await this.say(sql, {
        signal: 'new',
        mediaId,
        [figure]: dialect === 'lifetime' ? this.lifetime : 0n,
      });
    }
    this.total += BigInt(count);
    this.lifetime += BigInt(count);
    if (dialect === 'silent') return this.say(sql, { signal: 'ping' });
    const figures = {
      total: this.total,
      delta: BigInt(count),
      lifetime: this.lifetime,
      times: toFileTime(new Date()),
    };
    await this.say(sql, { signal: 'progress', name, mediaId, [figure]: figures[dialect] });
  }

  async rest(sql: Sql): Promise<void> {
    if (this.mediaId !== null) await this.say(sql, { signal: 'idle' });
    this.mediaId = null;
  }

  private async say(
    sql: Sql,
    fields: Partial<StatusMessage> & Pick<StatusMessage, 'signal'>,
  ): Promise<void> {
    await deliver(this.bus, sql, [
      { message: statusMessage({ ...this.id, stage: this.etl.stage, ...fields }) },
    ]);
  }
}

function fileOf(mediaId: string): FileMessage {
  return {
    ...{ kind: 'file', fileId: randomUUID(), parentId: NIL_GUID, mediaId, depotId: NIL_GUID },
    ...{ offset: 0n, length: 0n, signature: 0, fileType: 1, types: [], depotFilename: '', md5: '' },
  };
}

/** Keeps a lab of ETLs that are not on the kit busy until `stop` aborts. */
export function runThirdPartyLab(
  bus: Bus,
  tickMs: number,
  stop: AbortSignal,
  onError: (error: unknown) => void,
): Promise<void> {
  const loader = new Process(bus, { name: 'Load', stage: 1, dialect: 'total' });
  const workers = WORKERS.map((etl) => ({ ...etl, process: new Process(bus, etl) }));
  let ticks = 0;

  async function load(sql: Sql, number: number): Promise<void> {
    const mediaId = randomUUID();
    const outgoing = workers
      .filter(({ every }) => number % every === 0)
      .flatMap(({ queue }) =>
        Array.from({ length: FILES_PER_MEDIA }, () => ({ queue, message: fileOf(mediaId) })),
      );
    await deliver(bus, sql, outgoing);
    await loader.did(sql, mediaId, 'sent', outgoing.length);
    await loader.rest(sql);
  }

  async function tick(sql: Sql): Promise<void> {
    if (ticks++ % TICKS_PER_MEDIA === 0) await load(sql, Math.ceil(ticks / TICKS_PER_MEDIA));
    for (const { queue, process } of workers) {
      const table = bus.table(queue);
      const { rows } = await sql.query<{ id: string }>(
        `DELETE FROM ${table} WHERE "QueueItemID" IN (
           SELECT "QueueItemID" FROM ${table} WHERE "MediaID" = (SELECT "MediaID" FROM ${table} ORDER BY "QueueItemID" LIMIT 1)
           LIMIT $1) RETURNING "MediaID" AS id`,
        [4 + ((ticks * 7) % 13)],
      );
      await (rows[0] ? process.did(sql, rows[0].id, 'received', rows.length) : process.rest(sql));
    }
  }

  return repeat(tickMs, stop, () => bus.db.transaction(tick), onError);
}
