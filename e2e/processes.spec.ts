import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Locator } from '@playwright/test';
import { CONTENT_TYPES } from '../packages/catalog/src/content-types.js';
import { makeFolder, startUp } from '../test/stack.js';
import { expectAccessible } from './browser/axe.js';
import { fileRow, newProcess } from './browser/bus.js';
import { expect, figure, test, withBus, type Les } from './browser/fixtures.js';

const MAIN = fileURLToPath(new URL('../dist/apps/cli/src/main.js', import.meta.url));
const ODD_NAME = `it's $HOME; "ocr"`;

const press = (button: Locator) => button.press('Enter');
const liveOf = async ({ bus }: Les, name: string) =>
  (await bus.sql('SELECT FROM les.worker WHERE name = $1 AND exited_at IS NULL', [name])).length;

/** An ETL that leaves a mark for each file that it begins, and ends none until a file `open` exists. */
const GATED = `
  import { existsSync, writeFileSync } from 'node:fs';
  import { setTimeout } from 'node:timers/promises';
  export default {
    name: 'gated', queue: 'gated', stage: 9, fileTypes: [TYPE], batchSize: 1,
    async handle(job) {
      writeFileSync(new URL('began-' + process.pid, import.meta.url), '');
      while (!existsSync(new URL('open', import.meta.url))) await setTimeout(50, null, { signal: job.signal });
    },
  };`;

test('under les up, the number of processes is set from a diagnosis, the ETLs page and the CLI, and is kept', async ({
  page,
  context,
  allowErrors,
}) => {
  test.slow();
  allowErrors(/status of 409/);
  const folder = makeFolder({ 'gated.mjs': GATED.replace('TYPE', String(CONTENT_TYPES.any)) });
  const args = ['--processes', `${join(folder, 'gated.mjs')}=0`, '--low-space', '9000TB'];
  args.push('--etl-timeout', '1h');
  const les = withBus(await startUp({ args }));
  const path = makeFolder({
    'a.txt': 'alpha',
    'b.txt': 'beta',
    'c.txt': 'gamma',
    'd.txt': 'delta',
  });
  const { id } = await les.api('/media', { path });
  const dialog = page.getByRole('dialog', { name: 'Processes of gated' });
  const begun = () => readdirSync(folder).filter((name) => name.startsWith('began-')).length;

  await les.open(page, `/loads/${id}`);
  await expect(page.getByText('start gated').first()).toBeVisible({ timeout: 60_000 });
  await press(page.getByRole('button', { name: 'Start an ETL' }));
  await expect(dialog.getByRole('spinbutton')).toHaveValue('1');
  await page.keyboard.type('99');
  await page.keyboard.press('Enter');
  await expect(dialog.getByRole('alert')).toContainText(/allows \d+ connections/);
  await expectAccessible(page, 'a refused count');
  await dialog.getByRole('spinbutton').fill('1');
  await page.keyboard.press('Enter');

  await press(page.getByRole('button', { name: 'Start more processes' }));
  await expect(dialog.getByRole('spinbutton')).toHaveValue('2');
  await page.keyboard.press('Enter');
  await expect.poll(begun, { timeout: 60_000 }).toBe(2);

  await les.open(page, '/etls');
  await expect(page.locator('.etl-heading', { hasText: 'gated' })).toContainText(
    '4 to do · 0/s · time to drain unknown',
  );
  await press(page.getByRole('button', { name: 'Processes of gated' }));
  await expect(dialog.getByRole('spinbutton')).toBeFocused();
  await page.keyboard.type('0');
  await page.keyboard.press('Enter');
  await expect.poll(() => liveOf(les, 'gated')).toBe(0);
  expect(await les.bus.sql('SELECT * FROM les.attempt WHERE all_failures > 0')).toEqual([]);
  expect((await les.bus.rowsOf('gated')).filter((row) => row.QueueItemAvailable)).toHaveLength(4);
  await expect(dialog).toBeHidden();
  await expectAccessible(page, 'the ETLs with a backlog');

  await les.open(page, '/queues?queue=gated');
  await expect(figure(page, 'Oldest')).toHaveText(/^\d+ (s|min)/);
  await les.open(page);
  await press(page.getByRole('link', { name: 'See the space' }));
  await expect(page.getByRole('region', { name: 'Space for depots' })).toContainText(
    /Low.* free of /,
  );
  await expectAccessible(page, 'low space for depots');
  expect((await les.run(['depots'])).stdout).toMatch(/depots .* low\n/);

  writeFileSync(join(folder, 'open'), '');
  expect((await les.run(['processes', 'gated', '2'])).stdout).toContain('2 processes of gated');
  expect((await les.finished(id)).state).toBe('complete');
  expect((await les.run(['processes', 'nothing', '2'])).stderr).toContain('No ETL named nothing');
  expect((await les.api('/audit?action=etl.set-processes')).items).toHaveLength(6);

  context.removeAllListeners('console');
  await Promise.all([les.bus.close(), les.stop()]);
  const again = withBus(await startUp({ args, dataDir: les.dataDir }));
  await expect.poll(() => liveOf(again, 'gated'), { timeout: 60_000 }).toBe(2);
  expect((await again.run(['processes'])).stdout).toMatch(/^gated +gated +2 /m);
  await Promise.all([again.bus.close(), again.stop()]);
});

test('under les serve, the command that is shown starts the ETL, and holds no password', async ({
  page,
  serve,
}) => {
  test.skip(process.platform === 'win32');
  const entry = { name: ODD_NAME, stage: 9, fileTypes: ['any'], run: [process.execPath, '-v'] };
  const les = await serve('--commands', JSON.stringify([entry]), '--route-id', '7');
  const loader = newProcess({ name: 'Loader', stage: 1, sent: 1n });
  await les.bus.insert(ODD_NAME, [fileRow({ MediaID: loader.mediaId })]);
  await les.bus.report(loader, { ...loader, signal: 'idle' });
  await expect.poll(async () => (await les.api('/media')).items).toHaveLength(1);
  const dialog = page.getByRole('dialog');

  async function pasteAndSee(name: string) {
    const command = (await dialog.locator('.start-command code').textContent())!;
    expect(command).not.toContain(new URL(les.databaseUrl).password);
    const shell = spawn('sh', ['-c', `les() { exec "$NODE" "$MAIN" "$@"; }\n${command}`], {
      env: { PATH: process.env.PATH, NODE: process.execPath, MAIN },
      stdio: 'ignore',
    });
    const exited = once(shell, 'exit');
    try {
      await expect.poll(() => liveOf(les, name), { timeout: 60_000 }).toBe(1);
    } finally {
      shell.kill();
      await exited;
    }
  }

  await les.open(page, `/loads/${loader.mediaId}`);
  await press(page.getByRole('button', { name: 'Start an ETL' }));
  await expect(dialog).toContainText('Paste this');
  await expectAccessible(page, 'the command that starts an ETL');
  await pasteAndSee(ODD_NAME);
  expect((await les.api('/registry')).items).toMatchObject([{ name: ODD_NAME, routeId: 7 }]);
  expect((await les.run(['processes', ODD_NAME, '2'])).stderr).toContain('Only "les up" runs');

  const module = join(makeFolder({ "it's.mjs": GATED.replace('TYPE', '5') }), "it's.mjs");
  await les.bus.sql(`INSERT INTO les.registry SELECT (json_populate_record(r,
    '{"name": "gated", "queue": "gated"}')).* FROM les.registry r`);
  await page.keyboard.press('Escape');
  await les.open(page, '/etls');
  await press(page.getByRole('button', { name: 'Processes of gated' }));
  await dialog.getByLabel('Path of its module').fill(module);
  await pasteAndSee('gated');
});
