import {
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { holdPort } from '../apps/cli/src/process/loopback.js';
import { cleanUp, makeFolder, runLes, startUp, until } from '../test/stack.js';

afterAll(cleanUp);

/** An ETL that every media needs. It writes its process id, then waits for `open`, or hangs. */
const GATE = `
  import { existsSync, rmSync, writeFileSync } from 'node:fs';
  import { setTimeout as sleep } from 'node:timers/promises';
  const beside = (name) => new URL(name, import.meta.url);
  export default {
    name: 'gate', queue: 'gate', stage: 200, mode: 'linear',
    async handle(job) {
      const hang = existsSync(beside('hang'));
      rmSync(beside('hang'), { force: true });
      writeFileSync(beside('holder'), String(process.pid));
      while (hang);
      while (!existsSync(beside('open'))) {
        job.progress();
        await sleep(20, null, { signal: job.signal });
      }
    },
  };`;

/** No file here goes to these, and each process that is left out makes every start quicker. */
const NOT_NEEDED = 'expand=0,carve=0,exif=0,maintenance=0';

function makeGate() {
  const folder = makeFolder({ 'gate.mjs': GATE, holder: '' });
  const holder = () => Number(readFileSync(join(folder, 'holder'), 'utf8'));
  return {
    args: ['--processes', `${join(folder, 'gate.mjs')}=1`, '--processes', NOT_NEEDED],
    set: (name) => writeFileSync(join(folder, name), ''),
    heldBy: (not?) => until('the gate to be held', () => holder() !== not && holder()),
  };
}

/** A container without an init never reaps an orphan, so a zombie counts as ended. */
function isAlive(pid) {
  try {
    process.kill(pid, 0);
    return process.platform !== 'linux' || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

const pidFileOf = ({ dataDir }) => join(dataDir, 'postgres', 'cluster', 'postmaster.pid');
const postgresPidOf = (les) => parseInt(readFileSync(pidFileOf(les), 'utf8'));
const mediaOf = async (les) => (await les.api('/media')).items;
const etlPidsOf = async (les) =>
  (await les.api('/etls')).items.filter(({ state }) => state !== 'gone').map(({ pid }) => pid);

async function filesOf(les, id) {
  const { items } = await les.api(`/media/${id}/files`);
  return items.flatMap(({ md5 }) => md5 ?? []).sort();
}

const FILES = { 'a.txt': 'a', 'deep/abc.txt': 'abc' };
const MD5S = ['0cc175b9c0f1b6a831c399e269772661', '900150983cd24fb0d6963f7d28e17f72'];

describe('before anything slow', () => {
  async function refusal(...args) {
    const dataDir = makeFolder();
    const result = await runLes(['up', '--data-dir', dataDir, ...args]);
    expect(readdirSync(dataDir)).toEqual([]);
    return [result.status, result.stderr];
  }

  test('a missing folder gets one clear line, with its name made safe', async () => {
    const parent = makeFolder();
    expect(await refusal(join(parent, 'no\x1b[2J\nsuch'))).toEqual([
      1,
      `les: Cannot load ${join(parent, 'no')}\\u001b[2J\\nsuch: it does not exist.\n`,
    ]);
  });

  test('a port in use gets one clear line', async () => {
    const [server, port] = await holdPort();
    const result = await refusal('--port', String(port)).finally(() => server.close());
    expect(result).toEqual([1, expect.stringMatching(`^les: Port ${port} is already in use.*\n$`)]);
  });

  test('wrong usage exits with 2', async () => {
    expect(await refusal('--prot', '1')).toEqual([2, expect.stringContaining('--port')]);
    expect(await refusal('--port', '0', '--processes', 'lode=2')).toEqual([
      2,
      expect.stringContaining('Did you mean "load"?'),
    ]);
  });
});

describe.skipIf(process.platform === 'win32')('one data folder, through its whole life', () => {
  const dataDir = makeFolder();
  const folder = makeFolder(FILES);
  const gate = makeGate();
  const start = (...args) => startUp({ dataDir, args: [...gate.args, ...args], ownGroup: true });
  let les, mediaId, holder;

  test('it starts, prints a link that signs in, and begins the load', async () => {
    les = await start(folder);
    holder = await gate.heldBy();
    const media = await mediaOf(les);
    expect(media).toMatchObject([{ path: folder, state: 'loading' }]);
    mediaId = media[0].id;
    expect((await fetch(`${les.url}/api/v1/media`)).status).toBe(401);
    expect(statSync(join(dataDir, 'token')).mode & 0o777).toBe(0o600);
    expect(les.printed.stdout + les.printed.stderr).not.toContain(
      new URL(les.databaseUrl).password,
    );
  });

  test('a second les up on the folder is refused, and other commands find the first', async () => {
    expect(await runLes(['up', '--port', '0', '--data-dir', dataDir])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(`already running on ${dataDir} (process ${les.pid}`),
    });
    const { stdout } = await runLes(['status', '--json', '--data-dir', dataDir]);
    expect(JSON.parse(stdout).media).toMatchObject([{ id: mediaId }]);
    const config = (...args) => runLes(['config', '--data-dir', dataDir, ...args]);
    expect((await config('--print-database-url')).stdout).toBe(`${les.databaseUrl}\n`);
    expect((await config()).stdout).not.toContain(new URL(les.databaseUrl).password);
  });

  test('Ctrl-C, arriving twice, stops everything cleanly', async () => {
    const pids = [postgresPidOf(les), ...(await etlPidsOf(les))];
    expect(pids).toContain(holder);
    les.signalGroup('SIGINT');
    les.signal('SIGINT');
    const { status, stderr } = await les.result();
    expect(status).toBe(0);
    expect(stderr).not.toMatch(/ (warn|error) /);
    expect(pids.filter(isAlive)).toEqual([]);
    expect(existsSync(pidFileOf(les))).toBe(false);
  });

  test('the same command carries on with the load, under the same token', async () => {
    const { token } = les;
    les = await start(folder);
    holder = await gate.heldBy(holder);
    await les.prints(/Carrying on with/);
    expect(les.token).toBe(token);
    expect(await mediaOf(les)).toMatchObject([{ id: mediaId, state: 'loading' }]);
  });

  test('after kill -9 its ETLs end, and the next start takes over its PostgreSQL', async () => {
    const [postgres, etls] = [postgresPidOf(les), await etlPidsOf(les)];
    les.signal('SIGKILL');
    await expect.poll(() => etls.filter(isAlive)).toEqual([]);
    les = await start();
    holder = await gate.heldBy(holder);
    expect(isAlive(postgres)).toBe(false);
  });

  test('after kill -9 of everything the load goes on without waiting for a timeout', async () => {
    const postgres = postgresPidOf(les);
    les.signalGroup('SIGKILL');
    process.kill(postgres, 'SIGKILL');
    await les.exited;
    les = await start('--etl-timeout', '1h');
    holder = await gate.heldBy(holder);
  });

  test('an ETL that dies is replaced, and so is PostgreSQL', async () => {
    process.kill(holder, 'SIGKILL');
    holder = await gate.heldBy(holder);
    process.kill(postgresPidOf(les), 'SIGKILL');
    await les.prints(/PostgreSQL ended/);
    gate.set('open');
    expect(await les.finished(mediaId)).toMatchObject({ state: 'complete' });
    expect(await filesOf(les, mediaId)).toEqual(MD5S);
    expect(await mediaOf(les)).toHaveLength(1);
  });

  test('an ETL that Les times out is killed and replaced', async () => {
    expect(await les.stop()).toBe(0);
    gate.set('hang');
    les = await start(folder, '--etl-timeouts', 'gate=2s');
    const hung = await gate.heldBy(holder);
    await les.prints(/The load is complete/);
    expect(isAlive(hung)).toBe(false);
    expect(await mediaOf(les)).toMatchObject([{ state: 'complete' }, { id: mediaId }]);
  });

  test('a copy of the stopped folder restores it, and les doctor sees a depot that was cut', async () => {
    expect(await les.stop()).toBe(0);
    const backup = makeFolder();
    cpSync(dataDir, backup, { recursive: true });
    rmSync(dataDir, { recursive: true });
    cpSync(backup, dataDir, { recursive: true });
    les = await start();
    expect(await filesOf(les, mediaId)).toEqual(MD5S);
    const doctor = () => les.run(['doctor', '--watch', '0']);
    expect(await doctor()).toMatchObject({ status: 0 });

    const depots = readdirSync(join(dataDir, 'depots')).map((name) =>
      join(dataDir, 'depots', name),
    );
    for (const depot of depots) truncateSync(depot, 65_536);
    expect(await doctor()).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/^FAIL +depots/m),
    });
    cpSync(join(backup, 'depots'), join(dataDir, 'depots'), { recursive: true });
  });

  test('les load waits for its load, and les report finds it by name', async () => {
    const name = 'Bob\x1b[31m';
    const load = await les.run(
      ['load', '.', '--wait', '--json', '--name', name, '--priority', '7'],
      {
        cwd: folder,
      },
    );
    const media = JSON.parse(load.stdout);
    expect([load.status, media]).toMatchObject([0, { name, state: 'complete', priority: 7 }]);
    expect(JSON.parse((await les.run(['report', name])).stdout).media.id).toBe(media.id);
    expect((await les.run(['report', media.id.slice(0, 18), '--csv'])).stdout).toContain(media.id);
    expect((await les.run(['status'])).stdout).toMatch(/^Bob\\u001b\[31m +complete /m);
    expect(await les.run(['load', join(folder, 'none')])).toMatchObject({ status: 1, stdout: '' });
  });
});
