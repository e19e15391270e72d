import { parse } from 'csv-parse/sync';
import { makeFolder } from '../test/stack.js';
import { fileRow, newProcess } from './browser/bus.js';
import { downloadedBy, expect, figure, test } from './browser/fixtures.js';

test('a load that waits for an ETL says so and marks the stage; its priority is raised, and its dead letter retried', async ({
  page,
  serve,
}) => {
  const les = await serve('--etl-timeout', '2s');
  const loader = newProcess({ name: 'Loader', stage: 1, sent: 2n });
  const { mediaId } = loader;
  await les.bus.createQueue('ocr');
  await les.bus.insert('ocr', [fileRow({ MediaID: mediaId }), fileRow({ MediaID: mediaId })]);
  await les.bus.report(loader, { ...loader, signal: 'idle' });
  await expect.poll(async () => (await les.api('/media')).items).toHaveLength(1);
  await les.open(page, `/loads/${mediaId}`);

  await expect(page.getByText('Stalled', { exact: true })).toBeVisible();
  const stages = page.getByRole('list', { name: 'Stages' }).getByRole('listitem');
  await expect(stages.filter({ hasText: 'Stuck' })).toContainText('Backlog2');
  await expect(stages.filter({ hasText: 'Loader' })).toContainText('Sent2');
  await expect(page.getByRole('region', { name: 'Timeline' })).toContainText(
    'no live ETL serves it',
  );
  await page.getByRole('button', { name: 'Start an ETL' }).click();
  await expect(page.getByRole('dialog')).toContainText('for the queue ocr');
  await page.keyboard.press('Escape');

  await page.getByRole('button', { name: 'Priority 1000' }).click();
  await page.getByRole('spinbutton').fill('2500');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('button', { name: 'Priority 2500' })).toBeVisible();
  expect((await les.bus.rowsOf('ocr')).map((row) => row.Priority)).toEqual([2500, 2500]);

  await page.getByRole('button', { name: 'Finish anyway' }).click();
  await page.getByRole('dialog').getByRole('button', { name: 'Finish anyway' }).click();
  await expect(page.getByText('Complete with errors')).toBeVisible();
  await expect(figure(page, 'Not processed')).toHaveText('2');
  expect(await les.bus.rowsOf('ocr')).toEqual([]);

  await page.getByRole('button', { name: 'More' }).click();
  await page.getByRole('menuitem', { name: 'Its dead letters' }).click();
  await page.getByRole('table').getByRole('button', { name: 'Retry' }).first().click();
  await expect.poll(() => les.bus.rowsOf('ocr')).toHaveLength(1);
});

test('names that look like markup or a formula stay text on the page, in the report and in CSV', async ({
  page,
  up,
}) => {
  const markup = '<img src=x onerror=alert(1)>';
  // The signature of a zip, and nothing behind it.
  const folder = makeFolder({ '=1+1/=2+2.zip': `PK\x03\x04${'\0'.repeat(60)}` });
  const { id, state } = await up.load(`${folder}/=1+1`, { name: markup, investigation: '=3+3' });
  expect(state).toBe('complete-with-errors');
  const cellsOf = async (button) =>
    parse(await downloadedBy(button), { bom: true, relax_column_count: true }).flat();
  const expectNoMarkup = () => expect(page.locator('main img')).toHaveCount(0);

  await up.open(page, '/loads?search=onerror');
  await page.getByRole('link', { name: markup }).click();
  await expect(page.getByRole('heading', { level: 1 })).toHaveText(markup);
  await expect(page).toHaveTitle(/<img src=x/);
  await expectNoMarkup();
  expect(await cellsOf(page.getByRole('button', { name: 'as CSV' }))).toContain("'=1+1/=2+2.zip");

  await page.getByRole('link', { name: 'See what and why' }).click();
  const report = page.getByRole('article');
  await expect(report.getByRole('heading', { level: 2 })).toHaveText(markup);
  await expect(report.getByRole('group', { name: 'Not processed' })).toContainText('=1+1/=2+2.zip');
  await expect(report).toContainText('=3+3');
  await expectNoMarkup();
  const cells = await cellsOf(page.getByRole('button', { name: 'CSV' }));
  expect(cells).toContain("'=1+1/=2+2.zip");
  expect(cells.filter((cell) => cell.startsWith('='))).toEqual([]);
  const json = JSON.parse(await downloadedBy(page.getByRole('button', { name: 'JSON' })));
  expect(json.media).toMatchObject({ id, name: markup });

  const sent = await report
    .getByRole('group', { name: 'Stages' })
    .locator('td:last-child')
    .allInnerTexts();
  expect(sent.reduce((sum, cell) => sum + Number(cell), 0)).toBe(Number(json.media.sent));

  await page.emulateMedia({ media: 'print', colorScheme: 'dark' });
  await expect(page.getByRole('navigation')).toBeHidden();
  await expect(page.getByRole('button')).toHaveCount(0);
  await expect(report).toHaveCSS('background-color', 'rgb(255, 255, 255)');
});

test('a tab or a link changes the page within its click, so what is typed next is not lost', async ({
  page,
  up,
}) => {
  const { id } = await up.load(makeFolder({ 'a.txt': 'text' }));
  // React draws what is urgent in a microtask, before the browser can deliver another key.
  const searchBoxesAfter = (control) =>
    control.evaluate(async (element) => {
      element.click();
      await Promise.resolve();
      const boxes = element.ownerDocument.querySelectorAll('input[type=search]');
      return [...boxes].map((box) => box.ariaLabel);
    });
  await up.open(page, `/loads/${id}`);
  const tab = page.getByRole('button', { name: 'Search text' });
  expect(await searchBoxesAfter(tab)).toEqual(['Words in a file']);
  const link = page.getByRole('link', { name: 'Overview' });
  expect(await searchBoxesAfter(link)).toEqual([]);
});
