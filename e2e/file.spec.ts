import { statSync } from 'node:fs';
import { basename } from 'node:path';
import type { Locator } from '@playwright/test';
import { exifOf, jpegOf, zipOf } from '../apps/etls/src/testing/samples.js';
import { makeFolder } from '../test/stack.js';
import { expectAccessible } from './browser/axe.js';
import { expect, figure, test } from './browser/fixtures.js';

const PAGE = '<script>document.title = "ran"</script>';

async function savedBy(button: Locator) {
  const [download] = await Promise.all([
    button.page().waitForEvent('download'),
    button.press('Enter'),
  ]);
  return [download.suggestedFilename(), statSync(await download.path()).size];
}

test('a load shows its files and its failed stage, and leads to the page of each file', async ({
  page,
  up,
}) => {
  test.slow();
  const folder = makeFolder({
    'broken.zip': `PK\x03\x04${'\0'.repeat(60)}`,
    'a.zip': await zipOf({
      'page.html': PAGE,
      'photo.jpg': jpegOf(100, exifOf({ 0x010f: 'Acme' })),
    }),
  });
  const { id } = await up.load(folder);
  const [photo] = (await up.api(`/media/${id}/files?search=photo.jpg`)).items;
  // No built-in ETL records a tag or an event.
  await up.bus.sql(
    `WITH tag AS (INSERT INTO les.tag VALUES (gen_random_uuid(), 'Camera') RETURNING id),
       tagged AS (INSERT INTO les.tagged_item SELECT $1, $2, id, 0, 1, 'It has a make.' FROM tag)
     INSERT INTO les.event VALUES (gen_random_uuid(), $1, $2, 0, 132e15, 132e15, 'Taken', 'At the harbour')`,
    [id, photo.id],
  );
  const region = (name: string) => page.getByRole('region', { name, exact: true });
  const follow = (name: string) => page.getByRole('link', { name }).first().press('Enter');

  await up.open(page, '/loads');
  await expect(
    page.getByRole('row', { name: basename(folder) }).getByTitle(/^2 files, /),
  ).toBeVisible();
  await follow(basename(folder));
  await expect(figure(page, 'Files')).toHaveText('2');
  const stage = region('Pipeline').getByRole('listitem').filter({ hasText: 'expand' });
  await expect(stage.locator('.badge')).toHaveText('1 failed');
  await expect(
    region('Time by stage').getByRole('img', { name: /^1 failed, from / }),
  ).toBeVisible();
  await expectAccessible(page, 'a load with a failed stage');

  await follow('broken.zip');
  await expect(region('Journey').getByRole('listitem').filter({ hasText: 'expand' })).toContainText(
    'Failed',
  );
  await region('Details').getByRole('link').press('Enter');
  await region('Children').getByRole('link', { name: 'a.zip' }).press('Enter');
  await expect(region('Children').getByRole('link')).toHaveText(['page.html', 'photo.jpg']);
  await expectAccessible(page, 'an archive');
  await follow('photo.jpg');
  await expect(region('EXIF')).toContainText('Acme');
  await expect(region('Tags')).toContainText('It has a make.');
  await expect(region('Events').getByRole('row', { name: 'Taken' })).toContainText('2019');
  await expectAccessible(page, 'a photograph');

  await page.goBack();
  await follow('page.html');
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('page.html');
  expect(await savedBy(page.getByRole('button', { name: 'Download' }))).toEqual([
    'page.html',
    PAGE.length,
  ]);
  await expect(page).toHaveTitle(/page\.html/);
});

test('a viewer may download only once a rule allows it, and a large file then streams', async ({
  page,
  up,
  allowErrors,
}) => {
  allowErrors(/status of 401/);
  const { id } = await up.load(makeFolder({ 'Büro.bin': Buffer.alloc(33e6, 1) }));
  const [file] = (await up.api(`/media/${id}/files?kind=file`)).items;
  const [name, password] = ['file-viewer', 'a long enough password'];
  await up.api('/access/users', { name, password });
  await page.goto(`${up.url}/loads/${id}/files/${file.id}`);
  await page.getByLabel('Name', { exact: true }).fill(name);
  await page.getByLabel('Password', { exact: true }).fill(password);
  await page.keyboard.press('Enter');
  const button = page.getByRole('button', { name: 'Download' });
  await expect(button).toHaveAccessibleDescription(/takes the role operator/);

  await up.api('/access/rules', { effect: 'allow', user: name, action: 'file.download' });
  await expect(button).toBeEnabled();
  expect(await savedBy(button)).toEqual(['Büro.bin', 33e6]);
});
