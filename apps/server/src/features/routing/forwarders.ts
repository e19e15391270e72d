import { currentRules, forward, openBus, type Bridge, type Bus } from '#bus';
import type { Context } from '../../context/index.js';

const REVIEW_MS = 500;
const RESTING_REVIEW_MS = 10_000;

/** Opens each second bus once, when a bridge first needs it. */
class SecondBuses {
  private readonly opened = new Map<string, Bus>();

  constructor(private readonly context: Context) {}

  open(name: string): Bus {
    const { buses = {} } = this.context.options;
    const { codec } = this.context.bus;
    const databaseUrl = Object.hasOwn(buses, name) ? buses[name] : undefined;
    if (!databaseUrl) throw new Error("the leader's setting “buses” has no such name");
    const schema = new URLSearchParams(databaseUrl.split('?')[1]).get('schema') ?? undefined;
    const bus =
      this.opened.get(name) ??
      openBus({ databaseUrl, schema, codec, name: 'les bridge', poolSize: 3, createQueues: false });
    this.opened.set(name, bus);
    return bus;
  }

  async close(): Promise<void> {
    await Promise.allSettled([...this.opened.values()].map((bus) => bus.close()));
  }
}

/** Keeps one forwarder running for each bridge to a second bus, while this node is the leader. */
export async function runForwarders(context: Context, signal: AbortSignal): Promise<void> {
  const { bus, node, log, pace } = context;
  const buses = new SecondBuses(context);
  const running = new Map<string, { stop: AbortController; done: Promise<void> }>();

  async function keep(bridges: readonly Bridge[]): Promise<void> {
    const wanted = new Map(
      bridges.map((bridge) => [JSON.stringify([bridge.name, bridge.bus, bridge.target]), bridge]),
    );
    const unwanted = [...running].filter(([key]) => !wanted.has(key));
    for (const [key, { stop }] of unwanted) {
      stop.abort();
      running.delete(key);
    }
    await Promise.all(unwanted.map(([, { done }]) => done));
    for (const [key, bridge] of wanted) {
      if (running.has(key)) continue;
      const stop = new AbortController();
      running.set(key, {
        stop,
        done: forward(bus, bridge, () => buses.open(bridge.bus!), stop.signal),
      });
    }
  }

  await pace.repeat(
    [REVIEW_MS, RESTING_REVIEW_MS],
    signal,
    async () => keep(node.leader ? (await currentRules(bus, bus.db)).distantBridges : []),
    (error) => log.debug({ err: error }, 'Could not read the bridges'),
  );
  await keep([]);
  await buses.close();
}
