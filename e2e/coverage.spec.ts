import { makeFolder } from '../test/stack.js';
import { expectAccessible } from './browser/axe.js';
import { newProcess } from './browser/bus.js';
import { downloadedBy, expect, figure, test } from './browser/fixtures.js';

test('a figure of the coverage leads to its files, then to why, and the report says the same', async ({
  page,
  up,
}) => {
  // The signature of a zip, and nothing behind it.
  const broken = `PK\x03\x04${'\0'.repeat(60)}`;
  const { id } = await up.load(
    makeFolder({ 'a.txt': 'words', 'one.zip': broken, 'two.zip': broken }),
  );
  await up.open(page, `/loads/${id}`);
  await expect(figure(page, 'Files')).toHaveText('3');
  await expect(page.getByText('Grounds: Receipts.')).toBeVisible();

  const contents = page.getByRole('region', { name: 'Contents' });
  await page.getByRole('link', { name: 'expand: 2 failed' }).click();
  await expect(contents).toBeInViewport();
  await page.reload();
  await expect(contents.getByRole('link', { name: /\.(zip|txt)$/ })).toHaveText([/zip$/, /zip$/]);
  await expectAccessible(page, 'the files behind a figure');

  await contents.getByRole('link', { name: 'See why' }).click();
  await expect(contents.getByRole('table')).toContainText('one.zip');
  await contents.getByRole('button', { name: 'Show all' }).click();
  const cause = contents
    .getByRole('list', { name: 'Causes' })
    .getByRole('button', { name: /expand/ });
  await expect(cause).toHaveText([/^2/]);
  await cause.click();
  await expect(page).toHaveURL(/cause=/);
  await expect(contents.getByRole('table')).toContainText('two.zip');
  await expectAccessible(page, 'omissions by cause');

  await page.getByRole('link', { name: 'See what and why' }).click();
  const expand = page.getByRole('group', { name: 'Coverage' }).getByRole('row', { name: 'expand' });
  await expect(expand.getByRole('cell')).toHaveText([/\d/, 'expand', '2', '0', '2', '0']);
  await expect(page.getByRole('article')).toContainText('Bytes133');
  await expectAccessible(page, 'the report');
  expect(await downloadedBy(page.getByRole('button', { name: 'Manifest' }))).toMatch(
    /^5,.*\/a\.txt$/m,
  );
});

test('a verdict that rests on counts says so wherever it is shown', async ({ page, serve }) => {
  const les = await serve();
  const other = newProcess({ name: 'Loader', stage: 1, sent: 2n, received: 2n });
  await les.bus.report(other, { ...other, signal: 'idle' });
  await expect.poll(async () => (await les.api('/media')).items[0]?.state).toBe('complete');
  for (const path of ['/', '/loads', `/loads/${other.mediaId}`, `/loads/${other.mediaId}/report`]) {
    await les.open(page, path);
    await expect(page.getByText('Counts only').first()).toBeVisible();
  }
});
