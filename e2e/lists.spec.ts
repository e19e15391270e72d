import { parse } from 'csv-parse/sync';
import { fileRow, newProcess } from './browser/bus.js';
import { downloadedBy, expect, figure, test } from './browser/fixtures.js';

const exported = async (page) =>
  parse(await downloadedBy(page.getByRole('button', { name: 'as CSV' })), {
    bom: true,
    columns: true,
  });

test('hundreds of loads are sorted, scrolled, searched and exported, and the address keeps the filter', async ({
  page,
  serve,
}) => {
  const les = await serve();
  const loads = Array.from({ length: 450 }, (_, n) => newProcess({ sent: BigInt(1000 + n) }));
  await les.bus.report(...loads);
  await les.open(page, '/loads');
  await expect(page.getByRole('button', { name: 'All 450' })).toBeVisible();
  const rows = page.getByRole('table').locator('tbody tr[aria-rowindex]');

  await page.getByRole('button', { name: 'Sent' }).click();
  await expect(rows.first()).toContainText('1,449');
  await expect(async () => {
    await page.getByRole('group', { name: 'Loads' }).evaluate((list) => list.scrollTo(0, 1e6));
    expect(await rows.last().innerText()).toContain('1,000');
  }).toPass();
  expect(await rows.count()).toBeLessThan(40);
  expect(await exported(page)).toHaveLength(450);

  await page.keyboard.press('/');
  await page.keyboard.type(loads[7].mediaId.slice(-12));
  await expect(rows).toHaveText([/1,007/]);
  await page.reload();
  await expect(rows).toHaveText([/1,007/]);
  await page.getByRole('button', { name: 'Stalled 0' }).click();
  await page.getByRole('button', { name: 'Clear the filters' }).click();
  await expect(rows.first()).toContainText('1,449');

  await page.getByRole('heading', { level: 1 }).click();
  await page.keyboard.press('Control+k');
  await page.getByRole('combobox').fill(loads[9].mediaId);
  await expect(page.getByRole('option')).toHaveCount(1);
  await page.keyboard.press('Enter');
  await expect(figure(page, 'Sent')).toHaveText('1,009');
});

test('processes are grouped by ETL, a long group is folded, and one that has timed out always shows', async ({
  page,
  serve,
}) => {
  const les = await serve('--etl-timeouts', 'Hash=1s');
  const crew = (name, count, from) =>
    Array.from({ length: count }, (_, n) => newProcess({ name, pid: from + n }));
  const hashers = crew('Hash', 14, 7000);
  await les.bus.report(...hashers, ...crew('Thumbnail', 30, 8000));
  await les.open(page);
  await expect(page.getByText('14 ETL processes have timed out')).toBeVisible();
  await page.keyboard.type('ge');
  const table = page.getByRole('table');
  await expect(table).toHaveAttribute('aria-rowcount', String(1 + 2 + 14 + 12));
  await expect(table.getByRole('row').nth(1)).toContainText(/^Hash.*14 timed out/);

  await page.getByRole('button', { name: 'All 30 of Thumbnail' }).click();
  await page.reload();
  await expect(table).toHaveAttribute('aria-rowcount', String(1 + 2 + 14 + 30));

  await les.bus.report({ ...hashers[3], signal: 'idle' });
  await page.getByRole('button', { name: 'Idle 1' }).click();
  expect(await exported(page)).toMatchObject([{ ETL: 'Hash', Process: '7003', State: 'idle' }]);
  await expect(table.getByRole('img')).toHaveAccessibleName('busy, then timed out, then idle');
  await page.getByRole('button', { name: '7003' }).click();
  await expect(page.getByRole('dialog', { name: 'Hash, process 7003' })).toContainText('1 s');
});

test('a queue with an odd name appears with its depth and its chart, and goes when it is dropped', async ({
  page,
  serve,
  allowErrors,
}) => {
  const les = await serve();
  const name = `Bob's "Big" Queue`;
  await les.open(page, '/queues');
  await les.bus.createQueue(name);
  await les.bus.insert(name, [fileRow(), fileRow(), fileRow({ QueueItemAvailable: false })]);
  await page.getByRole('link', { name }).click();
  await expect(figure(page, 'Waiting')).toHaveText('2');
  await expect(figure(page, 'In flight')).toHaveText('1');
  await page.getByRole('button', { name: '1 min' }).click();
  await expect(page.getByRole('figure', { name: `Depth of ${name}` }).locator('svg')).toBeVisible();

  // The page may ask after the queue once more before it hears that it has gone.
  allowErrors(/status of 404.*Big%22%20Queue/);
  await les.bus.sql(`DROP TABLE "Bob's ""Big"" Queue"`);
  await expect(page.getByText('The bus has no queue of this name')).toBeVisible();
});
