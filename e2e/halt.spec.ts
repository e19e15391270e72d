import { expectAccessible } from './browser/axe.js';
import { fileRow, newProcess } from './browser/bus.js';
import { expect, figure, test } from './browser/fixtures.js';

test('a load is paused, resumed and stopped from the keyboard', async ({ page, serve }) => {
  const les = await serve();
  const loader = newProcess({ name: 'Loader', stage: 1, sent: 2n });
  const { mediaId } = loader;
  await les.bus.createQueue('ocr');
  await les.bus.insert('ocr', [fileRow({ MediaID: mediaId }), fileRow({ MediaID: mediaId })]);
  await les.bus.report(loader, { ...loader, signal: 'idle' });
  await expect.poll(async () => (await les.api('/media')).items).toHaveLength(1);
  await les.open(page, `/loads/${mediaId}`);
  const button = (name: string) => page.getByRole('button', { name, exact: true });
  const pausedBadge = page.locator('.badge', { hasText: 'Paused' });

  await button('Pause').press('Enter');
  await expect(button('Resume')).toBeFocused();
  await expect(page.locator('.verdict')).toContainText(/paused the load.*will not obey.*“ocr”/);
  await expectAccessible(page, 'a paused load');
  await page.emulateMedia({ colorScheme: 'dark' });
  await page.setViewportSize({ width: 390, height: 800 });
  for (const path of ['/', '/loads', `/loads/${mediaId}`]) {
    await page.goto(les.url + path);
    await expect(pausedBadge.first()).toBeVisible();
  }

  await button('Resume').press('Enter');
  await expect(button('Pause')).toBeFocused();
  await expect(pausedBadge).toHaveCount(0);

  await button('Stop').press('Enter');
  await expect(page.getByRole('dialog')).toContainText('will not obey');
  await expectAccessible(page, 'the question before a stop');
  await button('Stop the load').press('Enter');
  await expect(page.getByText('Complete with errors', { exact: true })).toBeVisible();
  await expect(page.locator('.verdict')).toContainText('stopped the load, and 2 items were not');
  await expect(figure(page, 'Not processed')).toHaveText('2');
  await expect(button('Pause')).toHaveCount(0);
  expect((await les.api('/audit?action=media.stop')).items).toHaveLength(1);
});
