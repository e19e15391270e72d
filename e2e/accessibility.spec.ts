import { readFileSync } from 'node:fs';
import { startDemo, until } from '../test/stack.js';
import { expectAccessible } from './browser/axe.js';
import { expect, test } from './browser/fixtures.js';

// Read as text, since the list itself imports what only a browser has.
const listed = readFileSync(new URL('../apps/web/src/shell/pages.ts', import.meta.url), 'utf8');
const PATHS = [...listed.matchAll(/\bpath: '([^']+)'/g)].map(([, path]) => path);

let lab;
let mediaId;

test.beforeAll(async () => {
  lab = await startDemo(
    ...'--etl-processes 26 --media 8 --loading 4 --batch-time 400ms'.split(' '),
  );
  const first = (path) => until(path, async () => (await lab.api(path)).items[0], 150_000);
  await first('/dead-letters');
  await first('/etls?state=timed-out');
  mediaId = (await first('/media?state=stalled&search=recorder')).id;
});
test.afterAll(() => lab?.stop());

const open = (page, path) =>
  page.goto(`${lab.url}${path.replace(':id', mediaId)}#token=${lab.token}`);

// The demo reads no files, so a file's page is checked in file.spec.ts.
for (const path of PATHS.filter((each) => !each.includes(':fileId'))) {
  test(`${path} passes axe in both themes, fits a phone, and says that it is a simulation`, async ({
    page,
  }) => {
    await open(page, path);
    await expectAccessible(page, path);
    await expect(page.getByText('Simulation.', { exact: true })).toBeVisible();
    await expect(page.getByText('This cannot be shown')).toHaveCount(0);
    await page.setViewportSize({ width: 360, height: 740 });
    await expect.poll(() => page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  });
}

test('the dialogs and the palette pass axe in both themes', async ({ page }) => {
  await open(page, '/loads/:id');
  const links = await page
    .getByRole('navigation')
    .getByRole('link')
    .evaluateAll((all) => all.map((link) => link.pathname));
  expect(PATHS).toEqual(expect.arrayContaining(links));

  await page.getByRole('button', { name: 'More' }).click();
  await page.getByRole('menuitem', { name: 'Delete media' }).click();
  await expect(page.getByRole('dialog')).toContainText('Voice recorder');
  await expectAccessible(page, 'Delete media');
  await page.keyboard.press('Escape');
  await expect(page.getByRole('button', { name: 'More' })).toBeFocused();

  for (const [keys, name] of [
    ['n', 'Load a folder'],
    ['Control+k', 'Go to'],
  ]) {
    await page.keyboard.press(keys);
    await expect(page.getByRole('dialog', { name })).toBeVisible();
    await expectAccessible(page, name);
    await page.keyboard.press('Escape');
    await expect(page.getByRole('dialog')).toBeHidden();
  }
});

test('wall mode fits one screen, without the navigation, until Escape', async ({ page }) => {
  await page.setViewportSize({ width: 1920, height: 1080 });
  await open(page, '/');
  await page.getByRole('button', { name: 'Wall mode' }).click();
  await expect(page.getByRole('navigation')).toBeHidden();
  await expectAccessible(page, 'wall mode');
  for (const name of ['What needs you', 'Loads', 'ETLs', 'Queue depth'])
    await expect(page.getByRole('region', { name })).toBeInViewport({ ratio: 0.99 });
  await page.keyboard.press('Escape');
  await expect(page.getByRole('navigation')).toBeVisible();
});
