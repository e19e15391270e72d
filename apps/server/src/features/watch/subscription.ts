import { randomUUID } from 'node:crypto';
import { listTaps, type Bus } from '#bus';
import {
  endOfFeed,
  readFeed,
  removeWatcher,
  saveWatcher,
  type FeedEntry,
  type FeedPlace,
} from './store/feed.js';

const RENEW_MS = 10_000;
const TAPS_INTERVAL_MS = 500;

export interface News {
  /** Each with what was pruned just before it, unread. */
  entries: { entry: FeedEntry; id: number; missed: FeedPlace }[];
  /** Rows that taps have failed to copy since the last news, by queue. */
  dropped: [queue: string, rows: number][];
}

/** One reader of the feed. The leader writes the feed for as long as any is being read. */
export class Subscription {
  private readonly id = randomUUID();
  private place: FeedPlace = { entries: 0, messages: 0 };
  private droppedBefore = new Map<number, number>();
  private renewedAt = 0;
  private tapsReadAt = 0;

  private constructor(
    private readonly bus: Bus,
    private readonly recording: boolean,
  ) {}

  /** Every message that is sent after this resolves will be read, or counted as missed. */
  static async open(bus: Bus, { recording }: { recording: boolean }): Promise<Subscription> {
    const subscription = new Subscription(bus, recording);
    subscription.place = await endOfFeed(bus.db);
    await subscription.newlyDropped();
    await subscription.renew({ needsState: recording });
    return subscription;
  }

  async renew({ needsState }: { needsState: boolean }): Promise<void> {
    await saveWatcher(this.bus.db, { id: this.id, recording: this.recording, needsState });
    this.renewedAt = performance.now();
  }

  /** If it throws, nothing has been passed over. */
  async read(): Promise<News> {
    if (performance.now() - this.renewedAt >= RENEW_MS) await this.renew({ needsState: false });
    const read = await readFeed(this.bus.db, this.place);
    const tapsAreDue = performance.now() - this.tapsReadAt >= TAPS_INTERVAL_MS;
    const dropped = tapsAreDue ? await this.newlyDropped() : [];
    const entries = read.map(({ entry, before, after }) => {
      const missed = {
        entries: before.entries - this.place.entries,
        messages: before.messages - this.place.messages,
      };
      this.place = after;
      return { entry, id: after.entries, missed };
    });
    return { entries, dropped };
  }

  /** Should the database be away, the subscription lapses by itself. */
  async close(): Promise<void> {
    await removeWatcher(this.bus.db.within(2000), this.id).catch(() => {});
  }

  private async newlyDropped(): Promise<News['dropped']> {
    const taps = await listTaps(this.bus, this.bus.db);
    const before = this.droppedBefore;
    this.droppedBefore = new Map(taps.map(({ id, dropped }) => [id, dropped]));
    this.tapsReadAt = performance.now();
    return taps.flatMap(({ id, queue, dropped }) =>
      dropped > (before.get(id) ?? 0) ? [[queue, dropped - (before.get(id) ?? 0)]] : [],
    );
  }
}
