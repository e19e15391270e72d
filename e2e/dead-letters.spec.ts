import { join } from 'node:path';
import { makeFolder, startEtl } from '../test/stack.js';
import { fileRow, newProcess } from './browser/bus.js';
import { downloadedBy, expect, test } from './browser/fixtures.js';

/** A file message on the status queue is set aside as a dead letter. */
const stray = (id: number, columns = {}) =>
  fileRow({ FileID: `00000000-0000-4000-8000-${String(id).padStart(12, '0')}`, ...columns });
const count = async (les) => (await les.api('/dead-letters')).items.length;

test('dead letters are grouped by cause, and discarded a few or a whole cause at a time', async ({
  page,
  serve,
}) => {
  const les = await serve();
  await les.open(page, '/dead-letters');
  await expect(page.getByText('No dead letters')).toBeVisible();
  await les.bus.insert(
    'les',
    [1, 2, 3, 4, 5].map((id) => stray(id)),
  );
  await les.bus.insert('les', [
    fileRow({
      FileID: 'face0000-0000-4000-8000-000000000000',
      DepotID: '0'.repeat(32),
      MD5: 'Hash',
      DepotFilename: '12x',
      ParentID: newProcess().etlId,
    }),
  ]);
  const causes = page.getByRole('region', { name: 'Causes' }).getByRole('button');
  await expect(causes).toHaveText([/All causes6/, /5$/, /Received.*1$/]);

  await causes.nth(1).click();
  await expect(page.getByRole('checkbox')).toHaveCount(6);
  await page.getByRole('checkbox').nth(1).check();
  await page.getByRole('checkbox').nth(2).check();
  await page.getByRole('button', { name: 'Discard 2 selected' }).click();
  await page
    .getByRole('dialog', { name: 'Discard 2 dead letters?' })
    .getByRole('button', { name: 'Discard' })
    .click();
  await expect.poll(() => count(les)).toBe(4);

  await page.getByRole('button', { name: 'Discard all 3' }).click();
  await page.getByRole('dialog').getByRole('button', { name: 'Discard' }).click();
  await expect.poll(() => count(les)).toBe(1);
});

test("a dead letter shows each try's error, and the stack", async ({ page, serve }) => {
  const les = await serve();
  const folder = makeFolder({
    'fails.mjs': `export default { name: 'fails', queue: 'fails', stage: 2,
      handle: function readHeader(job) { throw new Error('broke on try ' + job.attempt); } };`,
  });
  await les.api('/queue-settings/fails', { retryAfterMs: 1 }, 'PUT');
  const etl = await startEtl(join(folder, 'fails.mjs'), les);
  await les.bus.insert('fails', [stray(1)]);
  await les.open(page, '/dead-letters');
  await page.getByRole('table').locator('button.link').click();
  const tries = page.getByRole('list', { name: 'Each try' }).getByRole('listitem');
  await expect(tries).toContainText([1, 2, 3].map((n) => `broke on try ${n}`));
  await expect(tries.last().getByText(/readHeader.*fails\.mjs:2/)).toBeVisible();
  await etl.stop();
});

test('a 3 MB path is shown cut, and can be downloaded whole', async ({ page, serve }) => {
  const les = await serve();
  const path = 'long/'.repeat(600_000);
  await les.bus.insert('les', [
    stray(1, { DepotFilename: path, 'File Contents': 'A'.repeat(64_000) }),
  ]);
  await les.open(page, '/dead-letters');
  await page.getByRole('table').locator('button.link').click();
  const download = page.getByRole('button', { name: 'Download all 3,000,000 characters' });
  expect((await downloadedBy(download)) === path).toBe(true);
  await expect(page.getByRole('button', { name: 'Download all 64,000 characters' })).toBeVisible();
  expect((await page.content()).length).toBeLessThan(60_000);
});

test('the row under the pointer stays while the list changes, and the dialog names it', async ({
  page,
  serve,
}) => {
  const les = await serve();
  await les.bus.insert('les', [stray(1, { DepotFilename: 'first' })]);
  await les.open(page, '/dead-letters');
  const rows = page.getByRole('table').locator('tbody tr');
  const name = await rows.locator('button.link').innerText();
  await rows.getByRole('button', { name: 'Discard' }).hover();

  await les.bus.insert('les', [stray(2), stray(3)]);
  await expect(rows).toHaveCount(3);
  await page.mouse.down();
  await page.mouse.up();
  await expect(page.getByRole('dialog')).toContainText(`${name}, from les`);
  await page.getByRole('dialog').getByRole('button', { name: 'Discard' }).click();
  await expect
    .poll(async () =>
      (await les.api('/dead-letters')).items.map(({ fileId }) => fileId.at(-1)).sort(),
    )
    .toEqual(['2', '3']);
});
