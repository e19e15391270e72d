import { workQueues, type Bus } from '#bus';
import type { ComingStep } from '../../context/index.js';
import { judgeRejected, judgeWorkRow, readableStatus } from './judge-rows.js';
import { summed, type Sighting } from './sightings.js';
import { addSightings, sampleQueue } from './store.js';

const QUEUES_A_ROUND = 20;
const ROWS_A_QUEUE = 20;

/** Gathers the leader's sightings in memory, so that a step writes nothing more for them. */
export class Collector {
  private ofStep: Sighting[] = [];
  private unsaved: Sighting[] = [];
  /** The rows of each queue's last sample: one that still waits is not counted again. */
  private sampled = new Map<string, Set<string>>();
  private due: string[] = [];

  constructor(private readonly bus: Bus) {}

  beforeStep({ input: { messages }, rejected }: ComingStep): void {
    const last = messages.at(-1)?.message;
    this.ofStep = [
      ...(last ? readableStatus(this.bus, messages.length, `A report named “${last.name}”`) : []),
      ...rejected.map(({ row }) => judgeRejected(this.bus, row)),
    ];
  }

  /** Only now do they count: the rows of a step that failed are read again. */
  afterStep(): void {
    this.add(this.ofStep.splice(0));
  }

  async sample(): Promise<void> {
    const { bus } = this;
    if (this.due.length === 0) {
      this.due = await workQueues(bus, bus.db);
      this.sampled = new Map([...this.sampled].filter(([queue]) => this.due.includes(queue)));
    }
    for (const queue of this.due.splice(0, QUEUES_A_ROUND)) {
      const rows = await sampleQueue(bus, queue, ROWS_A_QUEUE);
      const before = this.sampled.get(queue);
      this.sampled.set(queue, new Set(rows.map((row) => row.QueueItemID)));
      const fresh = rows.filter((row) => !before?.has(row.QueueItemID));
      this.add(fresh.flatMap((row) => judgeWorkRow(bus, queue, row)));
    }
  }

  async save(): Promise<void> {
    const sightings = this.unsaved.splice(0);
    if (sightings.length === 0) return;
    await addSightings(this.bus, sightings).catch((error: unknown) => {
      this.add(sightings);
      throw error;
    });
  }

  private add(sightings: Sighting[]): void {
    if (sightings.length > 0) this.unsaved = summed([...this.unsaved, ...sightings]);
  }
}
