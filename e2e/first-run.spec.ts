import { basename } from 'node:path';
import { makeFolder } from '../test/stack.js';
import { newProcess } from './browser/bus.js';
import { expect, figure, test } from './browser/fixtures.js';

test('a folder that is picked in the browser is loaded, and seen to finish', async ({
  page,
  up,
}) => {
  const folder = makeFolder({ 'laptop/a.txt': 'alpha', 'laptop/notes/b.txt': 'beta' });
  await up.open(page);
  await page.getByRole('button', { name: 'Load a folder' }).first().click();
  const dialog = page.getByRole('dialog', { name: 'Load a folder' });
  await dialog.getByLabel('Folder or file').fill(folder);
  await dialog.getByRole('button', { name: 'Look inside' }).click();
  await dialog.getByRole('button', { name: 'laptop' }).click();
  await expect(dialog.getByRole('button', { name: 'a.txt' })).toBeVisible();
  await dialog.getByLabel('Name', { exact: true }).fill(basename(folder));
  await dialog.getByRole('button', { name: 'Start the load' }).click();

  await expect(page.getByRole('heading', { level: 1 })).toHaveText(basename(folder));
  await expect(page.getByText('Complete', { exact: true })).toBeVisible();
  const media = await up.api(`/media/${page.url().split('/').at(-1)}`);
  expect(media.state).toBe('complete');
  await expect(figure(page, 'Progress')).toHaveText('100%');
  await expect(figure(page, 'Received')).toHaveText(media.received);
  await expect(page.getByRole('row', { name: 'laptop/notes/b.txt' })).toContainText(
    '987bcab01b929eb2c07877b224215c92',
  );
});

test('a folder that does not exist is refused in the dialog, which keeps what was typed', async ({
  page,
  up,
  allowErrors,
}) => {
  allowErrors(/status of 4\d\d/);
  const missing = `${makeFolder()}-missing`;
  await up.open(page, '/loads');
  await page.getByRole('button', { name: 'Load a folder' }).first().click();
  await page.getByLabel('Folder or file').fill(missing);
  await page.keyboard.press('Enter');
  await expect(page.getByRole('dialog').getByRole('alert')).toContainText(missing);
  await expect(page.getByLabel('Folder or file')).toHaveValue(missing);
});

test('an ETL that falls silent is seen to time out, and its load to stall until it is finished anyway', async ({
  page,
  serve,
}) => {
  const les = await serve('--etl-timeout', '3s');
  await les.open(page);
  await expect(page.getByText('Nothing has been loaded yet')).toBeVisible();
  await expect(page.getByText('Nothing needs you.')).toBeVisible();

  const process = newProcess({ sent: 10n, received: 4n });
  await les.bus.report(process);
  const attention = page.getByRole('region', { name: 'What needs you' });
  await expect(attention).toContainText('1 ETL process has timed out');
  await expect(attention).toContainText('is stalled.');
  await expect(attention).toContainText(
    (await les.api(`/media/${process.mediaId}`)).diagnosis.text.slice(0, 20),
  );

  await attention.getByRole('link', { name: 'See which' }).click();
  await expect(page.getByRole('row', { name: '4242' })).toContainText('Timed out');

  await page.getByRole('row', { name: '4242' }).getByRole('link').click();
  await page.getByRole('button', { name: 'Finish anyway' }).click();
  await page.getByRole('dialog').getByRole('button', { name: 'Finish anyway' }).click();
  await expect(page.getByText('Complete with errors')).toBeVisible();
  expect((await les.api('/audit?action=media.finish')).items).toHaveLength(1);
});

test('the link signs in and leaves no token in the address; without it, a token is asked for', async ({
  page,
  up,
  allowErrors,
}) => {
  allowErrors(/status of 401/);
  await up.open(page, '/queues?search=les');
  await expect(page.getByRole('heading', { name: 'Queues' })).toBeVisible();
  expect(page.url()).toBe(`${up.url}/queues?search=les`);
  await page.reload();
  await page.getByRole('button', { name: 'Sign out' }).click();
  await expect(page.getByRole('heading', { name: 'Sign in' })).toBeVisible();
  await page.reload();

  await page.getByRole('button', { name: 'Use a token' }).click();
  await page.getByLabel('Token').fill('not-the-token');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('alert')).toContainText('not accepted');
  await page.getByLabel('Token').fill(up.link);
  await page.keyboard.press('Enter');
  await expect(page.getByRole('heading', { name: 'Queues' })).toBeVisible();
});

test('the first page needs under 200 kB of script before its chart, and nothing from another host', async ({
  page,
  up,
}) => {
  const requests = [];
  page.on('requestfinished', (request) => requests.push(request));
  await up.open(page);
  await expect(page.getByRole('figure').locator('svg')).toBeVisible();
  expect(requests.filter((request) => !request.url().startsWith(up.url))).toEqual([]);
  const scripts = requests.filter(
    (request) => /\.js$/.test(request.url()) && !request.url().includes('/Plot-'),
  );
  const sizes = await Promise.all(scripts.map((request) => request.sizes()));
  const bytes = sizes.reduce((sum, { responseBodySize }) => sum + responseBodySize, 0);
  expect(bytes).toBeGreaterThan(50_000);
  expect(bytes).toBeLessThan(200_000);
});
