import { v7 as uuidv7 } from 'uuid';
import {
  addToTotals,
  claim,
  ClaimLostError,
  countWork,
  endClaim,
  failRows,
  insertRows,
  newQueueRow,
  removeRows,
  touchClaim,
  type Bus,
  type Claim,
  type Owner,
  type Sql,
} from '#bus';
import { NIL_GUID, statusMessage, type Message, type QueueRow, type StatusMessage } from '#codec';
import type { Contents } from './media.js';
import type { SimulatedEtl } from './pipeline.js';
import { handle, type Output } from './work.js';

export interface Simulation {
  bus: Bus;
  batchMs: number;
  contentsOf: (path: string) => Contents;
}

/**
 * One transaction, in which several simulated processes use the bus as the ETL kit does. Sharing
 * it, and its inserts, is what lets one Node process stand in for a thousand.
 */
export class SharedTransaction {
  private readonly rows = new Map<string, QueueRow[]>();
  private drained = false;

  constructor(
    private readonly simulation: Simulation,
    private readonly sql: Sql,
    private readonly etl: SimulatedEtl,
  ) {}

  sendStatus(
    { etlId, pid }: Owner,
    fields: Partial<StatusMessage> & Pick<StatusMessage, 'signal'>,
  ): void {
    const { bus } = this.simulation;
    const message = statusMessage({ ...fields, etlId, pid, stage: this.etl.stage });
    this.add(bus.statusQueue, newQueueRow(bus.codec.encodeRow(message)));
  }

  async take(owner: Owner, limit: number): Promise<Claim | null> {
    if (this.drained) return null;
    const held = await claim(this.simulation.bus, this.sql, this.etl.queue, owner, limit);
    this.drained = !held;
    if (!held) return null;
    const { FileID: fileId, DepotFilename: subject, MediaID: mediaId } = held.rows[0]!;
    await touchClaim(this.sql, held, { fileId, mediaId, subject: subject || undefined });
    this.sendStatus(owner, mediaId === NIL_GUID ? { signal: 'ping' } : { signal: 'new', mediaId });
    return held;
  }

  /** Does nothing if the claim was taken back meanwhile. */
  async finish(held: Claim): Promise<void> {
    const { sql, etl } = this;
    const { bus, contentsOf } = this.simulation;
    try {
      await endClaim(sql, held);
    } catch (error) {
      if (error instanceof ClaimLostError) return;
      throw error;
    }
    const done = new Map<string, Message>();
    let outputs: Output[] = [];
    for (const row of held.rows) {
      const message = bus.codec.decodeRow(row);
      const result = handle(etl, message, contentsOf);
      if ('failure' in result) {
        const failure = { etl: etl.name, reason: result.failure };
        await failRows(bus, sql, etl.queue, [row.QueueItemID], failure);
      } else {
        done.set(row.QueueItemID, message);
        outputs = outputs.concat(result.outputs);
      }
    }
    await removeRows(bus, sql, etl.queue, [...done.keys()]);
    for (const output of outputs) this.send(output);
    await this.report(
      held.owner,
      countWork(outputs.map(({ message }) => message)),
      countWork(done.values()),
    );
  }

  async flush(): Promise<void> {
    for (const [queue, rows] of this.rows)
      await insertRows(this.simulation.bus, this.sql, queue, rows);
  }

  /** A queue is read in the order of its ids, so dating them ahead lets loads share it evenly. */
  private send({ queue, message, delay }: Output): void {
    const { bus, batchMs } = this.simulation;
    const QueueItemID = uuidv7({ msecs: Math.round(Date.now() + delay * batchMs) });
    this.add(queue, { ...bus.codec.encodeRow(message), QueueItemID, QueueItemAvailable: true });
  }

  private async report(owner: Owner, sent: Map<string, number>, received: Map<string, number>) {
    const added = [...received].map(([mediaId, count]) => ({
      mediaId,
      sent: BigInt(sent.get(mediaId) ?? 0),
      received: BigInt(count),
    }));
    for (const total of await addToTotals(this.sql, owner.etlId, added))
      this.sendStatus(owner, { signal: 'progress', name: owner.name, ...total });
  }

  private add(queue: string, row: QueueRow): void {
    if (!this.rows.get(queue)?.push(row)) this.rows.set(queue, [row]);
  }
}
