import { fileRow } from './browser/bus.js';
import { expectAccessible } from './browser/axe.js';
import { expect, figure, test } from './browser/fixtures.js';

const ODD = `Bob's "Big" Queue`;
const addressOf = (queue: string) => `/queues?${new URLSearchParams({ queue })}`;

async function confirm(page, verb: string) {
  await page.getByRole('dialog').getByRole('button', { name: verb, exact: true }).click();
  await expect(page.getByRole('dialog')).toBeHidden();
}

test("a queue's messages are filtered, inspected, reordered, moved, released and purged", async ({
  page,
  serve,
  allowErrors,
}) => {
  const les = await serve();
  await les.bus.createQueue(ODD);
  await les.bus.createQueue('aside');
  await les.bus.insert(ODD, [
    ...[10, 20, 3000, 4000].map((Length) => fileRow({ Length })),
    fileRow({ Length: 50, QueueItemAvailable: false }),
  ]);
  const column = async (queue, name) =>
    (await les.bus.rowsOf(queue)).map((row) => Number(row[name])).sort((a, b) => a - b);
  const rows = page.getByRole('table').locator('tbody tr');
  const press = (name) => page.getByRole('button', { name, exact: true }).click();
  const filter = async (text) => {
    await page.getByRole('searchbox').fill(text);
    await page.keyboard.press('Enter');
  };

  await les.open(page, '/queues');
  await page.getByRole('link', { name: ODD }).click();
  await expect(figure(page, 'Waiting')).toHaveText('4');
  await expect(rows).toHaveCount(4);
  await expectAccessible(page, 'one queue');

  await rows.first().locator('button.link').click();
  await expect(page.getByRole('dialog')).toContainText('5d41402abc4b2a76b9719d911017c592');
  await press('Hex');
  await expectAccessible(page, 'a queued message');
  await press('Priority');
  await page.getByRole('spinbutton', { name: 'Priority' }).fill('7');
  await confirm(page, 'Change');
  expect(await column(ODD, 'Priority')).toEqual([7, 1000, 1000, 1000, 1000]);

  allowErrors(/400.*selector=lenght/);
  await filter('lenght > 100');
  await expect(page.getByText('the nearest is length')).toBeVisible();
  await filter('length > 100');
  await expect(rows).toHaveCount(2);
  await press('Move');
  await page.getByLabel('To the queue').fill('aside');
  await confirm(page, 'Move');
  expect(await column('aside', 'Length')).toEqual([3000, 4000]);
  await press('Clear the filters');

  await press('In flight');
  await expect(rows).toContainText(['No known owner']);
  await press('Release');
  await confirm(page, 'Release');
  await press('Waiting');
  await expect(rows).toHaveCount(3);

  await rows.filter({ hasText: '50 B' }).getByRole('checkbox').check();
  await press('Purge');
  await expect(page.getByRole('dialog', { name: `Purge 1 message from ${ODD}?` })).toBeVisible();
  await confirm(page, 'Purge');
  expect(await column(ODD, 'Length')).toEqual([10, 20]);
});

test('a queue is created, given settings, paused, resumed and deleted', async ({
  page,
  serve,
  allowErrors,
}) => {
  const les = await serve();
  await les.open(page, '/queues');
  await page.getByRole('button', { name: 'Create a queue' }).click();
  await page.getByLabel('Name', { exact: true }).fill('ocr');
  await confirm(page, 'Create');
  await page.getByRole('link', { name: 'ocr' }).click();
  await expect(page).toHaveURL(les.url + addressOf('ocr'));

  await page.getByRole('button', { name: 'Change the settings' }).click();
  await page.getByLabel('Tries').fill('5');
  await page.getByLabel('Expiry').fill('90');
  await page.getByLabel('High-water mark').fill('0');
  await expectAccessible(page, 'queue settings');
  await confirm(page, 'Save');
  await expect(
    page.getByText('5 tries · retry wait 2 s · expiry 1 min 30 s · no high-water mark'),
  ).toBeVisible();
  expect((await les.api('/queue-settings')).items).toEqual([
    { pattern: 'ocr', settings: { tries: 5, expireAfterMs: 90_000, highWater: null } },
  ]);

  const paused = async () =>
    (await les.api('/queues')).items.find(({ name }) => name === 'ocr').paused;
  await page.getByRole('button', { name: 'Pause' }).click();
  await expect.poll(paused).toBe(true);
  await page.getByRole('button', { name: 'Resume the queue' }).click();
  await expect.poll(paused).toBe(false);

  allowErrors(/404.*queues\/ocr/);
  await page.getByRole('button', { name: 'Delete the queue' }).click();
  await confirm(page, 'Delete');
  expect(await les.bus.sql("SELECT to_regclass('ocr') AS found")).toEqual([{ found: null }]);
});

test('routes and bridges are added, edited and removed', async ({ page, serve }) => {
  const les = await serve();
  await les.open(page, '/queues?view=routes');
  await page.getByRole('button', { name: 'Add a route' }).click();
  await page.getByLabel('Type', { exact: true }).fill('pdf');
  await page.getByLabel('To the queue').fill('ocr');
  await confirm(page, 'Save');
  await page.getByRole('button', { name: 'Edit the route of type 146 to ocr' }).click();
  await page.getByLabel('Only where').fill('length > 100');
  await confirm(page, 'Save');
  await expect(page.getByRole('row', { name: /pdf 146 ocr length > 100/ })).toBeVisible();
  await expectAccessible(page, 'routes');
  expect(await les.bus.rowsOf('ETLRoute')).toHaveLength(1);
  await page.getByRole('button', { name: 'Remove the route' }).click();
  await confirm(page, 'Remove');
  expect(await les.bus.rowsOf('ETLRoute')).toEqual([]);

  await page.getByRole('button', { name: 'Bridges' }).click();
  await page.getByRole('button', { name: 'Add a bridge' }).click();
  await page.getByLabel('Name', { exact: true }).fill('second-look');
  await page.getByLabel('From the queue').fill('ocr');
  await page.getByLabel('To the queue').fill('review');
  await confirm(page, 'Save');
  expect((await les.api('/bridges')).items).toMatchObject([{ source: 'ocr', target: 'review' }]);
  await page.getByRole('button', { name: 'Remove the bridge second-look' }).click();
  await confirm(page, 'Remove');
  await expect(page.getByText('No bridges yet')).toBeVisible();
});
