/** A server inside the test's own process, on a database of its own. All end with the test file. */
import { randomUUID } from 'node:crypto';
import { pino } from 'pino';
import { afterAll, expect } from 'vitest';
import { openBus, type Bus, type BusOptions } from '#bus';
import { runEtl, type EtlDefinition } from '#etl';
import { startServer, type ServerOptions } from '#server';
import { createDatabase } from './database.js';
import { pauseSince } from './les-process.js';
import { statusSender } from './status-sender.js';

const endings: (() => Promise<unknown>)[] = [];

/** For a file whose tests each start their own: what is left running slows every other test. */
export async function stopAll() {
  for (const end of endings.splice(0).reverse()) await end();
}

afterAll(stopAll);

function endLater(end: () => Promise<unknown>) {
  let ended: Promise<unknown> | undefined;
  const once = () => (ended ??= end());
  endings.push(once);
  return once;
}

/** Waits until `read` gives what is expected. Unlike `expect.poll`, it works in concurrent tests. */
export async function eventually<T>(read: () => T | Promise<T>, expected: object): Promise<T> {
  for (const began = Date.now(); ; await pauseSince(began)) {
    try {
      const value = await read();
      expect(value).toMatchObject(expected);
      return value;
    } catch (error) {
      if (Date.now() - began > 45_000) throw error;
    }
  }
}

/** A bus whose tables exist, by default on a new database. */
export async function openTestBus(options: Partial<BusOptions> = {}) {
  const databaseUrl = options.databaseUrl ?? (await createDatabase());
  const bus = openBus({ ...options, databaseUrl });
  endLater(bus.close);
  await bus.prepare();
  return Object.assign(bus, { databaseUrl });
}

/** An ETL on the kit, in this process. Resolves once it is registered. */
export async function startTestEtl(bus: Bus, definition: EtlDefinition<never>) {
  const etl = runEtl(definition, { bus, log: { warn() {} } });
  const stop = endLater(etl.stop);
  const enrolled = () => bus.db.query('SELECT FROM les.worker WHERE etl_id = $1', [etl.etlId]);
  await Promise.race([etl.done, eventually(enrolled, { rowCount: 1 })]);
  return { etlId: etl.etlId, stop };
}

/** Give an earlier server's `bus` to restart it, or to run a second node. */
export async function startTestServer(options: Partial<ServerOptions> = {}) {
  const bus = (options.bus ?? (await openTestBus())) as Awaited<ReturnType<typeof openTestBus>>;
  const logged: Record<string, unknown>[] = [];
  const log = pino({}, { write: (line) => void logged.push(JSON.parse(line)) });
  const { token = randomUUID() } = options;
  const defaults = { log, host: '127.0.0.1', port: 0, etlTimeoutMs: 120_000, settleMs: 100 };
  const server = await startServer({ ...defaults, ...options, bus, token });

  /** Calls a path below /api/v1 as the administrator, and returns whatever the answer is. */
  const request = (path: string, init: RequestInit = {}) =>
    fetch(`${server.url}/api/v1${path}`, {
      ...init,
      headers: { authorization: `Bearer ${token}`, ...init.headers },
    });

  /** A GET, or a POST if there is a body. Returns the JSON, and throws unless it succeeded. */
  async function api(path: string, body?: unknown, method = body ? 'POST' : 'GET') {
    const headers = body ? { 'content-type': 'application/json' } : undefined;
    const response = await request(path, { method, headers, body: JSON.stringify(body) });
    const text = await response.text();
    if (!response.ok) throw new Error(`${method} ${path} gave ${response.status}: ${text}`);
    return text ? JSON.parse(text) : undefined;
  }

  /** Waits until a path's answer holds what is expected, and returns that answer. */
  const shows = (path: string, expected: object) => eventually(() => api(path), expected);

  /** Waits until the leader has read all that was sent so far, and `ms` have passed on its clock. */
  async function caughtUp(ms = 0) {
    const { rows } = await bus.db.query<{ now: Date }>('SELECT clock_timestamp() AS now');
    const passed = async () => [Date.parse((await api('/status')).caughtUpAt) > +rows[0]!.now + ms];
    await eventually(passed, [true]);
  }

  return {
    ...server,
    stop: endLater(server.stop),
    bus,
    token,
    logged,
    request,
    api,
    shows,
    caughtUp,
    /** A process that is not built on the kit, and writes its status rows with plain SQL. */
    sender: (fields?: Parameters<typeof statusSender>[1]) => statusSender(bus, fields),
  };
}

export type TestServer = Awaited<ReturnType<typeof startTestServer>>;
