import { newProcess } from './browser/bus.js';
import { downloadedBy, expect, figure, test } from './browser/fixtures.js';

test('every digit of a 64-bit count reaches the page, the report and the CSV', async ({
  page,
  serve,
}) => {
  const les = await serve();
  const process = newProcess({ sent: 2n ** 64n - 1n, received: 2n ** 53n + 1n });
  await les.bus.report(process);
  await les.open(page, '/loads');
  const row = page.getByRole('row', { name: process.mediaId });
  await expect(row).toContainText('18,446,744,073,709,551,615');
  await expect(row).toContainText('9,007,199,254,740,993');
  expect(await downloadedBy(page.getByRole('button', { name: 'as CSV' }))).toContain(
    '9007199254740993,18446744073709551615',
  );

  await row.getByRole('link').click();
  await expect(figure(page, 'Sent')).toHaveText('18,446,744,073,709,551,615');
  await les.bus.report({ ...process, received: 2n ** 53n + 3n });
  await expect(figure(page, 'Received')).toHaveText('9,007,199,254,740,995');
  await page.getByRole('link', { name: 'Report' }).click();
  await expect(page.getByRole('article')).toContainText('18,446,744,073,709,551,615');
});

for (const [which, hours] of [
  ['fast', 1],
  ['slow', -1],
] as const) {
  test(`ages and countdowns are right in a browser whose clock is an hour ${which}`, async ({
    page,
    serve,
  }) => {
    const les = await serve('--etl-timeout', '20m');
    await page.clock.setSystemTime(Date.now() + hours * 3_600_000);
    await les.bus.report(newProcess());
    await les.open(page, '/etls');
    const row = page.getByRole('row', { name: '4242' });
    await expect(row.getByRole('timer')).toHaveText(/^19 min \d+ s$/);
    await expect(row.locator('time')).toHaveText(/^([3-9]|\d\d) s ago$/);

    const { lastHeardAt } = (await les.api('/etls')).items[0];
    const local = new Date(lastHeardAt).toLocaleTimeString('en-GB', { timeZone: 'Asia/Kolkata' });
    await expect(row.locator('time')).toHaveAttribute(
      'title',
      new RegExp(`${local}\n.* ${lastHeardAt.slice(11, 19)} UTC`),
    );
  });
}
