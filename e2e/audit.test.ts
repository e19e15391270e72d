import { join } from 'node:path';
import pg from 'pg';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { cleanUp, makeFolder, runLes, startServe, startUp, type Stack } from '../test/stack.js';

const folder = makeFolder({ 'laptop/note.txt': 'harbour' });
const MESSAGE = { input: '{"kind":"maintenance","task":"optimize-database"}\n' };
let les: Stack;
const entries = async (query: string) => (await les.api(`/audit?${query}`)).items.reverse();

beforeAll(async () => {
  les = await startUp({ args: [join(folder, 'laptop')] });
  await les.finished((await les.prints(/as media (\S+)/))![1]!);
});
afterAll(cleanUp);

test('output that is no terminal does not hold the token', () => {
  expect(les.printedLink).toContain('#sign-in=');
  expect(les.printed.stdout + les.printed.stderr).not.toContain(les.token);
});

test('commands that go straight to the database are recorded', async () => {
  await les.run(['export', 'laptop', '-o', join(folder, 'out.tpif')]);
  await les.run(['verify', 'laptop']);
  await les.run(['send', '-'], MESSAGE);
  await les.run(['tap', 'install']);
  const done = { via: 'command line', outcome: 'done' };
  expect(await entries('search=command line')).toMatchObject([
    { ...done, action: 'media.load', target: { mediaName: 'laptop' } },
    { ...done, action: 'media.export', target: { mediaNames: ['laptop'], files: 1 } },
    { ...done, action: 'media.verify', target: { mediaName: 'laptop' } },
    { ...done, action: 'message.send', target: { messages: 1, tasks: ['optimize-database'] } },
    { ...done, action: 'tap.install', target: { name: 'les' } },
  ]);
});

test('a media that was renamed and deleted is found by each of its names', async () => {
  const [{ id }] = (await les.api('/media')).items;
  await les.api(`/media/${id}`, { name: 'Exhibit 7' }, 'PATCH');
  await les.run(['maintain', 'delete-media', '--media', id, '--wait']);
  expect(await entries('search=exhibit 7')).toMatchObject([
    { target: { id, mediaName: 'laptop', name: 'Exhibit 7' } },
    { action: 'maintenance.delete-media', target: { mediaId: id, mediaName: 'Exhibit 7' } },
  ]);
});

test("read-only mode, the command's own or that of the folder's Les, refuses changes", async () => {
  const refused = { status: 1, stderr: expect.stringContaining('read-only mode') };
  expect(await les.run(['send', '-', '--read-only'], MESSAGE)).toMatchObject(refused);
  const node = await startServe(les.databaseUrl, { args: ['--read-only'] });
  const remove = ['tap', 'remove', '--database-url', les.databaseUrl];
  expect(await node.run(remove)).toMatchObject(refused);
  await node.stop();
  expect(await entries('outcome=refused')).toMatchObject([
    { action: 'message.send' },
    { action: 'tap.remove' },
  ]);
});

test('les audit --verify takes back a head, and names an entry that was changed', async () => {
  const head = (await les.run(['audit', '--head'])).stdout;
  const direct = ['audit', '--verify', head, '--database-url', les.databaseUrl];
  expect(await les.run(direct)).toMatchObject({ status: 0 });
  const client = new pg.Client(les.databaseUrl);
  await client.connect();
  await client.query("UPDATE les.audit SET actor = 'x' WHERE id = 2").finally(() => client.end());
  expect(await les.run(['audit', '--verify'])).toMatchObject({
    status: 1,
    stdout: 'Entry 2 was changed.\n',
  });
});

test('les up --read-only loads no path', async () => {
  await les.stop();
  const flags = ['--read-only', '--port=0', '--data-dir', les.dataDir];
  expect(await runLes(['up', folder, ...flags])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('read-only mode'),
  });
});

test('--user-header is refused without a list of proxies', async () => {
  expect(await runLes(['up', '--user-header=X-User', '--data-dir', makeFolder()])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--trusted-proxies'),
  });
});
