import type { Client } from './connect/client.js';

export interface PoolOptions {
  /** How many connections may be in use at once, not counting a heartbeat's. */
  poolSize: number;
  /** Waits a moment for a connection in use before it opens another, and closes that one soon. */
  frugal?: boolean;
}

/** Given by a heartbeat: how long it and others wait for each other before they open a connection. */
export type HeartbeatPatience = number | undefined;

interface Slot {
  client: Client;
  holder: { heartbeat: HeartbeatPatience } | null;
  usedAt: number;
  broken: boolean;
}

interface Waiter {
  heartbeat: HeartbeatPatience;
  /** `refused` has tried to open a connection, and now waits for one that is in use. */
  state: 'patient' | 'impatient' | 'opening' | 'refused';
  refusal?: unknown;
  timers: NodeJS.Timeout[];
  resolve(client: Client): void;
  reject(error: unknown): void;
}

const FRUGAL_PATIENCE_MS = 100;
const KEPT_MS = 10_000;
const FRUGAL_SPARE_KEPT_MS = 1000;

/**
 * Lends connections, always the oldest that is free, so that the others fall idle and are closed. The
 * driver's pool opens one the moment that two statements overlap, and keeps none back for a heartbeat.
 */
export class Pool {
  private readonly slots: Slot[] = [];
  private readonly waiters = new Set<Waiter>();
  private opening = 0;
  private sweeper?: NodeJS.Timeout;
  private closing?: Promise<void>;
  private onEmpty?: () => void;

  constructor(
    private readonly create: () => Client,
    private readonly options: PoolOptions & { timeoutMs: number },
    /** Called when the oldest connection may have come free. */
    private readonly onFree: () => void,
  ) {}

  get clients(): Client[] {
    return this.slots.map(({ client }) => client);
  }

  acquire(heartbeat?: HeartbeatPatience): Promise<Client> {
    if (this.closing) return Promise.reject(new Error('The connection to PostgreSQL was closed'));
    const free = this.lend(heartbeat);
    if (free) return Promise.resolve(free);
    return new Promise((resolve, reject) => {
      const waiter: Waiter = { heartbeat, state: 'impatient', timers: [], resolve, reject };
      const patienceMs = this.patienceOf(heartbeat);
      const { timeoutMs } = this.options;
      const giveUp = (): void => {
        const late = new Error(`Got no connection to PostgreSQL within ${timeoutMs / 1000} s`);
        this.dismiss(waiter).reject(waiter.refusal ?? late);
      };
      waiter.timers.push(setTimeout(giveUp, patienceMs + timeoutMs));
      if (patienceMs > 0) {
        waiter.state = 'patient';
        const losePatience = (): void => {
          if (waiter.state === 'patient') waiter.state = 'impatient';
          this.serve();
        };
        waiter.timers.push(setTimeout(losePatience, patienceMs));
      }
      this.waiters.add(waiter);
      this.serve();
    });
  }

  /** The oldest connection, if it is free and `wanted`. It must be released like any other. */
  takeOldest(wanted: (client: Client) => boolean): Client | undefined {
    const [slot] = this.slots;
    if (!slot || slot.holder || !wanted(slot.client)) return undefined;
    slot.holder = { heartbeat: 0 };
    return slot.client;
  }

  release(client: Client, discard: boolean): void {
    const slot = this.slots.find((each) => each.client === client)!;
    // A heartbeat alone is no reason to keep a spare connection.
    if (slot.holder?.heartbeat === undefined || slot === this.slots[0])
      slot.usedAt = performance.now();
    slot.holder = null;
    if (discard || slot.broken || this.closing) this.remove(slot);
    this.serve();
    this.onFree();
  }

  /** Resolves when every connection that was lent has come back. */
  close(): Promise<void> {
    return (this.closing ??= new Promise((resolve) => {
      this.onEmpty = resolve;
      clearTimeout(this.sweeper);
      for (const waiter of this.waiters)
        if (waiter.state !== 'opening')
          this.dismiss(waiter).reject(new Error('The connection to PostgreSQL was closed'));
      for (const slot of this.slots.filter(({ holder }) => !holder)) this.remove(slot);
      this.serve();
    }));
  }

  private patienceOf(heartbeat: HeartbeatPatience): number {
    if (!this.options.frugal) return 0;
    const holders = this.slots.map(({ holder }) => holder?.heartbeat ?? 0);
    return heartbeat ?? Math.max(FRUGAL_PATIENCE_MS, ...holders);
  }

  private get room(): number {
    const used = this.slots.filter(({ holder }) => holder && holder.heartbeat === undefined);
    return this.options.poolSize - used.length;
  }

  private lend(heartbeat: HeartbeatPatience): Client | undefined {
    const slot = this.slots.find(({ holder }) => !holder);
    if (!slot || (heartbeat === undefined && this.room <= 0)) return undefined;
    slot.holder = { heartbeat };
    return slot.client;
  }

  private serve(): void {
    for (const waiter of this.waiters) {
      const client = this.lend(waiter.heartbeat);
      if (client) this.dismiss(waiter).resolve(client);
      else if (this.mayOpen(waiter)) void this.open(waiter);
    }
    if (this.slots.length + this.opening === 0) this.onEmpty?.();
    else if (!this.onEmpty) this.sweeper ??= this.sweepLater();
  }

  private mayOpen({ state, heartbeat }: Waiter): boolean {
    if (this.slots.length + this.opening === 0) return true;
    if (state !== 'impatient') return false;
    if (heartbeat !== undefined) return true;
    return this.opening < (this.options.frugal ? Math.min(this.room, 1) : this.room);
  }

  private async open(waiter: Waiter): Promise<void> {
    waiter.state = 'opening';
    this.opening++;
    try {
      this.add(await this.create().connect());
      waiter.state = 'impatient';
    } catch (error) {
      // A server that is full still serves the connection that this process has.
      if (this.options.frugal && this.slots.length > 0 && !this.closing)
        Object.assign(waiter, { state: 'refused', refusal: error });
      else this.dismiss(waiter).reject(error);
    }
    this.opening--;
    this.serve();
    if (this.closing)
      for (const slot of this.slots.filter(({ holder }) => !holder)) this.remove(slot);
  }

  private add(client: Client): void {
    const slot: Slot = { client, holder: null, usedAt: performance.now(), broken: false };
    const onBreak = (): void => {
      slot.broken = true;
      if (!slot.holder && this.slots.includes(slot)) this.remove(slot);
    };
    client.on('error', onBreak).on('end', onBreak);
    this.slots.push(slot);
  }

  private remove(slot: Slot): void {
    this.slots.splice(this.slots.indexOf(slot), 1);
    slot.client.end().catch(() => {});
    if (this.slots.length + this.opening === 0) this.onEmpty?.();
  }

  private dismiss(waiter: Waiter): Waiter {
    this.waiters.delete(waiter);
    waiter.timers.forEach(clearTimeout);
    return waiter;
  }

  private sweepLater(): NodeJS.Timeout {
    const spareMs = this.options.frugal ? FRUGAL_SPARE_KEPT_MS : KEPT_MS;
    const sweep = (): void => {
      const now = performance.now();
      const unused = this.slots.filter(
        ({ holder, usedAt }, index) => !holder && now - usedAt >= (index ? spareMs : KEPT_MS),
      );
      for (const slot of unused) this.remove(slot);
      this.sweeper = this.slots.length > 0 ? this.sweepLater() : undefined;
    };
    return setTimeout(sweep, spareMs / 2).unref();
  }
}
