import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Locator } from '@playwright/test';
import { CONTENT_TYPES } from '../packages/catalog/src/content-types.js';
import { makeFolder, startUp, until } from '../test/stack.js';
import { expectAccessible } from './browser/axe.js';
import { expect, test, withBus } from './browser/fixtures.js';

/** Blocks its event loop on a file that says "stuck", until a file named "mended" lies beside it. */
const READER = `
import { existsSync, writeFileSync } from 'node:fs';
export default {
  name: 'reader', queue: 'reader', stage: 10, fileTypes: [${CONTENT_TYPES.text}],
  async handle(job) {
    const text = String(Buffer.concat(await job.contents().toArray()));
    if (text !== 'stuck' || existsSync(new URL('mended', import.meta.url))) return;
    writeFileSync(new URL('blocked', import.meta.url), '');
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
  },
};`;

const enter = (control: Locator) => control.press('Enter');

test('a file that blocks its process is skipped, done by a rerun, and its load is moved', async ({
  page,
}) => {
  test.setTimeout(240_000);
  const folder = makeFolder({ 'reader.mjs': READER });
  const args = ['--processes', `${join(folder, 'reader.mjs')}=1`];
  const les = withBus(await startUp({ args }));
  const path = makeFolder({ 'a.txt': 'one', 'b.txt': 'two', 'c.txt': 'stuck', 'd.txt': 'four' });
  // So that the file comes in the middle of a batch.
  await les.api('/queues/reader/pause', undefined, 'POST');
  const { id } = await les.api('/media', { path, name: 'Laptop' });
  const waiting = async () => (await les.api('/queues/reader/messages')).items.length === 4;
  await until('the files to be queued', waiting);
  await les.api('/queues/reader/resume', undefined, 'POST');
  await until('the reader to block', () => existsSync(join(folder, 'blocked')));
  const dialog = page.getByRole('dialog');

  await les.open(page, `/loads/${id}`);
  await enter(page.getByRole('button', { name: 'Skip the file', exact: true }).first());
  await expect(dialog).toContainText('c.txt');
  await page.keyboard.press('Escape');
  await les.open(page, '/etls?search=reader');
  await enter(page.getByRole('button', { name: /^Skip the file that process/ }));
  await expect(dialog).toContainText('c.txt');
  await expectAccessible(page, 'the dialog that skips a file');
  await enter(dialog.getByRole('button', { name: 'Skip', exact: true }));
  expect(await les.finished(id)).toMatchObject({ state: 'complete-with-errors', deadLetters: 1 });
  expect((await les.run(['skip', 'c.txt'])).stderr).toContain('nothing was skipped');

  writeFileSync(join(folder, 'mended'), '');
  await les.open(page, `/loads/${id}`);
  async function choose(item: string) {
    await enter(page.getByRole('button', { name: 'More' }));
    await enter(page.getByRole('menuitem', { name: item }));
  }
  await choose('Run an ETL…');
  await expect(dialog.getByRole('option', { name: 'reader (again)' })).toBeAttached();
  await dialog.getByLabel('ETL', { exact: true }).press('r');
  await expectAccessible(page, 'the dialog that runs an ETL');
  await enter(dialog.getByRole('button', { name: 'Run', exact: true }));
  await expect(dialog).toBeHidden();
  expect(await les.finished(id)).toMatchObject({ state: 'complete', pass: 2 });

  await choose('Rename or move…');
  await dialog.getByLabel('Name', { exact: true }).fill('Desk');
  await dialog.getByLabel('Investigation').pressSequentially('Harbour');
  await expectAccessible(page, 'the dialog that renames and moves');
  await enter(dialog.getByRole('button', { name: 'Save' }));
  const events = page.getByRole('group', { name: 'Events' });
  await expect(events).toContainText('from “Laptop” to “Desk”');
  await expect(events).toContainText('in the investigation “Harbour”');

  expect(await les.run(['rerun', 'Desk', 'index', '--wait'])).toMatchObject({ status: 0 });
  expect(await les.run(['verify', 'Desk'])).toMatchObject({ status: 0 });
  await page.goto('about:blank');
  await Promise.all([les.bus.close(), les.stop()]);
});
