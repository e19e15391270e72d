/** Real `les` processes, for vitest and Playwright. End each test or file with `cleanUp`. */
import { existsSync, mkdirSync, mkdtempSync, realpathSync, writeFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import pg from 'pg';
import { findRunning } from '../apps/cli/src/data-folder/running.js';
import { readToken } from '../apps/cli/src/data-folder/token.js';
import { openCluster } from '../apps/cli/src/postgres/cluster.js';
import { stopLeftOver } from '../apps/cli/src/postgres/left-over.js';
import { runLes, spawnLes, stopProcesses, until, type SpawnOptions } from './les-process.js';

export { runLes, spawnLes, until, type LesProcess } from './les-process.js';

export interface StackOptions extends SpawnOptions {
  /** Paths to load, and flags. They override `--port 0` and `--settle 200ms`. */
  args?: string[];
  /** By default a new temporary one. Give an earlier stack's to restart it. */
  dataDir?: string;
}

export type Stack = Awaited<ReturnType<typeof startUp>>;

const folders: string[] = [];

/** A temporary folder that holds these files, by relative path. */
export function makeFolder(files: Record<string, string | Uint8Array> = {}): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'les-test-')));
  folders.push(folder);
  for (const [path, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), contents);
  }
  return folder;
}

async function startLes(command: string, options: StackOptions) {
  const { args = [], dataDir = makeFolder(), env } = options;
  const defaults = { LES_PORT: '0', LES_SETTLE: '200ms', LES_DATA_DIR: dataDir };
  const child = spawnLes([command, ...args], { ...options, env: { ...defaults, ...env } });
  const [folder, printedLink, url] = await child
    .prints(/Data: +(.+)\n +Dashboard: +((https?:\S*?)\/(?:#sign-in=\S+)?)\n/)
    .then((found) => found.slice(1) as [string, string, string]);
  const token = env?.LES_TOKEN ?? readToken(folder) ?? '';

  /** Calls a path below /api/v1 as the administrator, and returns whatever the answer is. */
  const request = (path: string, init: RequestInit = {}) =>
    fetch(`${url}/api/v1${path}`, {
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

  /** Waits for a media to be complete, with or without errors, and returns it. */
  async function finished(mediaId: string, timeoutMs?: number) {
    let last;
    const ask = async () => {
      last = await api(`/media/${mediaId}`).catch(String);
      return last.state?.startsWith('complete') && last;
    };
    return until('the load to finish', ask, timeoutMs).catch((cause) => {
      const log = child.printed.stderr.slice(-4000);
      throw new Error(`The load did not finish: ${JSON.stringify(last)}\n${log}`, { cause });
    });
  }

  return {
    ...child,
    url,
    /** It signs in once. */
    printedLink,
    /** An address that signs in any number of times. */
    link: `${url}/#token=${encodeURIComponent(token)}`,
    token,
    dataDir,
    request,
    api,
    finished,
    /** Loads a path and waits for the end. */
    load: async (path: string, more = {}) => finished((await api('/media', { path, ...more })).id),
    /** Runs another `les` command against this one. */
    run: (command: string[], more?: SpawnOptions) =>
      runLes(command, {
        ...more,
        env: { LES_DATA_DIR: dataDir, LES_URL: url, LES_TOKEN: token, ...more?.env },
      }),
  };
}

/** `les up`: its own PostgreSQL, Les and the built-in ETLs. Resolves once the API answers. */
export async function startUp(options: StackOptions = {}) {
  const les = await startLes('up', options);
  const running = (await findRunning(les.dataDir)).find(({ pid }) => pid === les.pid);
  return { ...les, databaseUrl: running!.bus!.databaseUrl! };
}

/** `les serve` on a database from `createDatabase` or `startOwnPostgres`. Resolves once ready. */
export async function startServe(databaseUrl: string, options: StackOptions = {}): Promise<Stack> {
  const env = { LES_DATABASE_URL: databaseUrl, ...options.env };
  const les = await startLes('serve', { ...options, env });
  await until('Les to be ready', async () => (await fetch(`${les.url}/readyz`)).ok);
  return { ...les, databaseUrl };
}

/** `les demo`: a simulated lab on a scratch bus. */
export function startDemo(...args: string[]) {
  return startLes('demo', { args });
}

/** `les etl`: a built-in ETL, or the path of a module. Resolves once it is registered. */
export async function startEtl(
  name: string,
  { databaseUrl, dataDir = makeFolder() }: { databaseUrl: string; dataDir?: string },
  { args = [], ...options }: Omit<StackOptions, 'dataDir'> = {},
) {
  const env = { LES_DATABASE_URL: databaseUrl, LES_DATA_DIR: dataDir, ...options.env };
  const child = spawnLes(['etl', name, ...args], { ...options, env });
  const [, etlId] = await child.prints(/ has the ETL_ID ([0-9a-f-]{36})/);
  const pool = new pg.Pool({ connectionString: databaseUrl }).on('error', () => {});
  const enrolled = () =>
    pool.query('SELECT FROM les.worker WHERE etl_id = $1', [etlId]).then(
      ({ rowCount }) => rowCount,
      () => 0,
    );
  await until(`${name} to register`, enrolled).finally(() => pool.end());
  return { ...child, etlId: etlId! };
}

/** Stops all that was started here, and any PostgreSQL that a killed `les up` left running. */
export async function cleanUp() {
  await stopProcesses();
  for (const folder of folders.splice(0)) {
    if (existsSync(join(folder, 'postgres', 'cluster', 'postmaster.pid'))) {
      const cluster = await openCluster(join(folder, 'postgres'), false);
      await stopLeftOver(cluster).finally(cluster.binaries.release);
    }
    await rm(folder, { recursive: true, force: true, maxRetries: 5 });
  }
}
