import type { Message } from '#codec';
import type { Bus } from '../db/bus.js';
import { copyQueueOf, isBridgeable, type Bridge } from './bridge.js';
import { settingsFor, type QueueSettings, type SettingsRule } from './queue-settings.js';
import { parseSelector, SelectorError, type Selector } from './selector/index.js';

export interface Route {
  routeId: number;
  fileType: number;
  queue: string;
}

export interface StoredRules {
  settings: SettingsRule[];
  selectors: { route_id: number; file_type: number; queue: string; selector: string }[];
  bridges: Bridge[];
  anyHalted?: boolean;
}

const everything: Selector = () => true;

const keyOf = ({ routeId, fileType, queue }: Route): string => `${routeId}/${fileType}/${queue}`;

/** Settings, selectors and bridges, made ready for a sender. Each costs nothing while there are none. */
export class Rules {
  /** Whether any queue may have a maximum length. */
  readonly limited: boolean;
  readonly expiring: boolean;
  /** Whether a load was paused or stopping. It may be stale, so it only ever chooses a faster way. */
  readonly anyHalted: boolean;
  /** Those that lead to a second bus. */
  readonly distantBridges: readonly Bridge[];
  private readonly selectors = new Map<string, Selector>();
  private readonly bridges = new Map<string, { queue: string; selects: Selector }[]>();
  private readonly settings = new Map<string, QueueSettings>();

  constructor(
    private readonly bus: Bus,
    private readonly stored: StoredRules,
  ) {
    this.limited = stored.settings.some(({ settings }) => settings.maxLength);
    this.expiring = stored.settings.some(({ settings }) => settings.expireAfterMs);
    this.anyHalted = stored.anyHalted ?? false;
    this.distantBridges = stored.bridges.filter((bridge) => bridge.bus !== null);
    for (const { route_id: routeId, file_type: fileType, queue, selector } of stored.selectors)
      this.selectors.set(keyOf({ routeId, fileType, queue }), this.read(selector));
    for (const bridge of stored.bridges) {
      const copy = { queue: copyQueueOf(bridge), selects: this.read(bridge.selector) };
      this.bridges.set(bridge.source, [...(this.bridges.get(bridge.source) ?? []), copy]);
    }
  }

  settingsOf(queue: string): QueueSettings {
    const work = queue !== this.bus.statusQueue && queue !== this.bus.maintenanceQueue;
    const settings = this.settings.get(queue) ?? settingsFor(this.stored.settings, queue, work);
    this.settings.set(queue, settings);
    return settings;
  }

  /** Whether a route takes a message of its type. */
  selects(route: Route, message: Message): boolean {
    return this.selectors.size === 0 || (this.selectors.get(keyOf(route)) ?? everything)(message);
  }

  /** Adds the queues that bridges lead to. Each comes once, so bridges may form a ring. */
  withBridged(message: Message, queues: string[]): string[] {
    if (this.bridges.size === 0 || !isBridgeable(message)) return queues;
    const reached = new Set(queues);
    for (const source of reached) {
      for (const { queue, selects } of this.bridges.get(source) ?? [])
        if (selects(message)) reached.add(queue);
    }
    return [...reached];
  }

  private read(selector: string | null): Selector {
    try {
      return selector === null ? everything : parseSelector(this.bus.codec, selector);
    } catch (error) {
      // Another release may know fields that this one does not. Too much is safer than too little.
      if (error instanceof SelectorError) return everything;
      throw error;
    }
  }
}
