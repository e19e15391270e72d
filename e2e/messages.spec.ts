import { readFileSync } from 'node:fs';
import { expectAccessible } from './browser/axe.js';
import { fileRow, newProcess } from './browser/bus.js';
import { expect, test } from './browser/fixtures.js';

test('the live feed shows status rows and a tapped queue, and is paused and filtered', async ({
  page,
  serve,
}) => {
  const les = await serve();
  await les.bus.createQueue('ocr');
  await les.open(page, '/messages');
  const rows = page.getByRole('table').locator('tbody tr');
  await expect(page.getByText('Waiting for messages')).toBeVisible();
  await les.bus.report(newProcess({ sent: 7n }));
  await expect(rows).toHaveText([/status\.progress.*Thumbnail.*sent 7/]);

  await page.getByRole('button', { name: 'Pause' }).click();
  await page.getByRole('button', { name: 'Choose queues to tap' }).click();
  await page.getByRole('button', { name: 'Tap ocr' }).click();
  await expect(page.getByRole('button', { name: 'Remove the tap on ocr' })).toBeVisible();
  await page.getByRole('dialog').getByRole('button', { name: 'Close' }).click();
  await les.bus.insert('ocr', [fileRow()]);
  await expect(page.getByText('1 newer')).toBeVisible();
  await expect(rows).toHaveCount(1);
  await page.getByRole('button', { name: 'Resume' }).click();
  await expect(rows).toHaveText([/ocr.*file.*5d41402a/, /Thumbnail/]);
  expect(await les.bus.rowsOf('ocr')).toMatchObject([{ QueueItemAvailable: true }]);

  await page.getByLabel('Kind', { exact: true }).selectOption('status.ping');
  await expect(page).toHaveURL(/kind=status\.ping/);
  await expect(page.getByText('Those that pass the filters appear')).toBeVisible();
  await les.bus.report(newProcess({ sent: 8n }), newProcess({ signal: 'ping' }));
  await expect(rows).toHaveText([/status\.ping/]);
});

test('a dropped file is decoded in the browser, and a message is shown as fields, row and hex', async ({
  page,
  serve,
}) => {
  const les = await serve();
  await les.open(page, '/messages');
  await expect(page.getByText('Waiting for messages')).toBeVisible();
  async function drop(name: string, bytes: Buffer) {
    const dataTransfer = await page.evaluateHandle(
      ([name, bytes]) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([new Uint8Array(bytes)], name));
        return transfer;
      },
      [name, [...bytes]],
    );
    await page.getByRole('main').dispatchEvent('drop', { dataTransfer });
  }
  const fixtures = new URL('compatibility/fixtures/0.1.0/', import.meta.url);
  const known = JSON.parse(readFileSync(new URL('known.json', fixtures), 'utf8'));
  const messages = known.messageFiles['messages.bin'];
  const frames = readFileSync(new URL('messages.bin', fixtures));

  await drop('messages.bin', frames);
  await expect(page.getByText(`${messages.length} of ${messages.length}`)).toBeVisible();
  await page.getByLabel('Kind', { exact: true }).selectOption('file');
  await page.getByRole('table').locator('tbody button').first().click();
  const dialog = page.getByRole('dialog');
  const { fileId } = messages.find(({ kind }) => kind === 'file');
  await dialog.getByRole('button', { name: 'Row' }).click();
  await expect(dialog).toContainText(`FileID${fileId}`);
  await dialog.getByRole('button', { name: 'Hex' }).click();
  await expect(dialog).toContainText('depot_filename');
  await expectAccessible(page, 'a message as hex');
  await dialog.getByRole('button', { name: 'Close' }).click();

  await drop('cut.bin', frames.subarray(0, 500));
  await expect(page.getByText(/Only its start is shown.*440/)).toBeVisible();
});
