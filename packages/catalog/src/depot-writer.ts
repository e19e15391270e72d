import { randomUUID } from 'node:crypto';
import { resolve } from 'node:path';
import type { Sql } from '#bus';
import { DepotFile, type Source } from './depot-file.js';
import { depotFileName, type Place } from './depot-format.js';
import { endLeases, registerDepot, renewLeases } from './depots.js';

export interface DepotOptions {
  depotDir: string;
  /** A depot this large takes no more contents. Default 4 GiB. */
  rollAtBytes?: number;
}

/** The room for a depot's path in the 440-byte structure. */
const MAX_PATH_BYTES = 259;
const TICK_MS = 1000;
const RENEW_EVERY_TICKS = 15;
/** A writer with nothing to do lets go of its depot, so that maintenance can reclaim the space. */
const IDLE_TICKS = 3;
/** Contents that were never flushed may yet be committed, so they are given longer. */
const UNFLUSHED_IDLE_TICKS = 600;

export function depotPath(depotDir: string, id: string): string {
  const path = resolve(depotDir, depotFileName(id));
  const excess = Buffer.byteLength(path) - MAX_PATH_BYTES;
  if (excess > 0) {
    throw new Error(
      `The depot folder ${resolve(depotDir)} has a path ${excess} bytes too long: a message has room for ${MAX_PATH_BYTES} bytes of a depot's path. Choose a shorter one.`,
    );
  }
  return path;
}

/**
 * Appends to depots of its own making, which no one else ever writes. Call `flush` before
 * committing any row that points at what was appended.
 */
export class DepotWriter {
  private file: DepotFile | undefined;
  private leased: string[] = [];
  private turn: Promise<unknown> = Promise.resolve();
  private timer: NodeJS.Timeout | undefined;
  private busy = 0;
  private ticks = 0;
  private idleTicks = 0;
  private unflushed = false;
  private leaseLost = false;

  /** `db` must not be a transaction: a depot is recorded before its file is made. */
  constructor(
    private readonly db: Sql,
    private readonly options: DepotOptions,
  ) {
    depotPath(options.depotDir, randomUUID());
  }

  /** Adds all of `source` or, if reading or writing fails, none of it. */
  append(source: Source): Promise<Place>;
  /** Asks `wanted` once the source is read; on a no, the space is used again. */
  append(source: Source, wanted: () => Promise<boolean>): Promise<Place | undefined>;
  append(source: Source, wanted?: () => Promise<boolean>): Promise<Place | undefined> {
    return this.inTurn(async () => {
      const file = await this.fileWithRoom();
      const offset = await file.append(source, wanted);
      if (offset === undefined) return undefined;
      this.unflushed = true;
      return { depotId: file.id, depotPath: file.path, offset };
    });
  }

  flush(): Promise<void> {
    return this.inTurn(async () => {
      this.unflushed = false;
      // After a failure the file is not to be trusted with more.
      await this.file?.sync().catch(() => this.closeFile());
    });
  }

  /** Flushes, and ends the leases. A later append starts a new depot. */
  close(): Promise<void> {
    return this.inTurn(async () => {
      clearInterval(this.timer);
      this.timer = undefined;
      this.unflushed = false;
      const leased = this.leased.splice(0);
      await this.closeFile();
      if (leased.length > 0) await endLeases(this.db, leased);
    });
  }

  private async fileWithRoom(): Promise<DepotFile> {
    const rollAt = this.options.rollAtBytes ?? 4 * 2 ** 30;
    if (this.file && this.file.size < rollAt && !this.leaseLost) return this.file;
    await this.closeFile();
    const id = randomUUID();
    const path = depotPath(this.options.depotDir, id);
    await registerDepot(this.db, id, path);
    this.leased.push(id);
    this.leaseLost = false;
    this.timer ??= setInterval(() => this.tick(), TICK_MS).unref();
    return (this.file = await DepotFile.create(id, path));
  }

  private async closeFile(): Promise<void> {
    const file = this.file;
    this.file = undefined;
    try {
      await file?.sync();
    } finally {
      await file?.close();
    }
  }

  /** A failure here is safe to ignore: the lease runs out, and a commit checks its depots. */
  private tick(): void {
    this.idleTicks = this.busy > 0 ? 0 : this.idleTicks + 1;
    if (this.idleTicks > IDLE_TICKS && !this.unflushed) this.close().catch(() => {});
    else if (this.idleTicks > UNFLUSHED_IDLE_TICKS) this.close().catch(() => {});
    else if (++this.ticks % RENEW_EVERY_TICKS === 0) this.renew().catch(() => {});
  }

  private async renew(): Promise<void> {
    const file = this.file;
    const renewed = await renewLeases(this.db, this.leased);
    if (file && file === this.file && !renewed.includes(file.id)) this.leaseLost = true;
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    this.busy++;
    const result = this.turn.then(work).finally(() => {
      this.busy--;
      this.idleTicks = 0;
    });
    this.turn = result.catch(() => {});
    return result;
  }
}
