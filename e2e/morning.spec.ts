import type { Locator } from '@playwright/test';
import { expectAccessible } from './browser/axe.js';
import { fileRow, newProcess } from './browser/bus.js';
import { expect, test } from './browser/fixtures.js';

const press = (control: Locator) => control.press('Enter');

test('an operator purges with a filter, acknowledges the night, reads its summary and sorts its loads', async ({
  page,
  serve,
}) => {
  const les = await serve('--etl-timeout', '3s');
  const button = (name: string | RegExp) => page.getByRole('button', { name, exact: true });
  const needs = page.getByRole('region', { name: 'What needs you' });
  const report = (...all: object[]) =>
    les.bus.report(...all.flatMap((each) => [each, { ...each, signal: 'idle' }]));
  const flawed = newProcess({ sent: 2n });

  await test.step('nothing acts on all messages while a typed filter is not applied', async () => {
    await les.bus.createQueue('work');
    await les.bus.insert(
      'work',
      [5, 5000].map((Length) => fileRow({ Length, MediaID: flawed.mediaId })),
    );
    await report(flawed);
    await les.open(page, '/queues?queue=work');
    await expect(button('Purge')).toBeEnabled();
    const filter = page.getByRole('searchbox', { name: 'Filter, then press Enter' });
    await filter.fill('length > 100');
    for (const verb of ['Move', 'Priority', 'Purge']) await expect(button(verb)).toBeDisabled();
    await press(button('Purge'));
    await expect(page.getByRole('dialog')).toBeHidden();
    await expectAccessible(page, 'a filter that is not applied');
    await press(filter);
    await expect(button('Purge')).toBeEnabled();
    await press(button('Purge'));
    await press(page.getByRole('dialog').getByRole('button', { name: 'Purge' }));
    await expect(page.getByText('Purged 1 message.')).toBeVisible();
    expect(await les.bus.rowsOf('work')).toMatchObject([{ Length: '5' }]);
    await les.api('/queues/work/purge', { all: true });
  });

  await test.step('errors and a timeout stay until they are acknowledged', async () => {
    await les.bus.report(
      newProcess({ name: 'Hasher', mediaId: '00000000-0000-0000-0000-000000000000' }),
    );
    await les.open(page);
    await expect(needs).toContainText('ended with errors. 2 items were not processed.');
    await expect(button('Acknowledge: the timeouts')).toBeVisible();
    await expectAccessible(page, 'what waits to be acknowledged');
    await press(button('Acknowledge: the timeouts'));
    await expect(needs).not.toContainText('timed out');
    await expect(needs).not.toContainText('Nothing needs you.');
    await press(button(/^Acknowledge: .* ended with errors/));
    await expect(needs).toContainText('Nothing needs you.');
  });

  await test.step('the summary tells what happened since a chosen time', async () => {
    await press(button('What happened'));
    const part = (name: string) => page.getByRole('region', { name, exact: true });
    await expect(part('Ended with errors')).toContainText('2 not processed');
    await expect(part('Timed out')).toContainText('Hasher');
    await expect(part('Done by people')).toContainText('administrator queue.purge');
    await expectAccessible(page, 'the summary');
    await page.getByLabel('Since', { exact: true }).fill('2020-03-01T18:00');
    await expect(page).toHaveURL(/since=2020-03-01T12%3A30/);
    await press(page.getByRole('link', { name: 'See all: Ended with errors' }));
    await expect(page.locator('tbody tr[aria-rowindex]')).toHaveCount(1);
  });

  await test.step('a stalled load stays first, and a wall shows whole rows', async () => {
    await report(newProcess({ sent: 1n }));
    await report(
      ...Array.from({ length: 30 }, (_, n) =>
        newProcess({ name: `ETL ${n}`, sent: 9n, received: 9n }),
      ),
    );
    await les.open(page, '/loads');
    await expect(button('Ended 31')).toBeVisible();
    const rows = page.locator('tbody tr[aria-rowindex]');
    await press(button('Errors'));
    await expect(rows.nth(0)).toContainText('Stalled');
    await expect(rows.nth(1)).toContainText(flawed.mediaId);
    await expectAccessible(page, 'sorted loads');

    await les.open(page, '/?wall=1');
    for (const [width, height] of [
      [1280, 720],
      [1920, 1080],
    ]) {
      await page.setViewportSize({ width, height });
      await expect(page.locator('.overview-load').first()).toContainText('Stalled');
      await expect(page.getByRole('region', { name: 'ETLs' })).toContainText(/\d+ more/);
      const overflows = () =>
        page
          .locator('main, .overview-loads, .overview-load, .health')
          .evaluateAll((all) =>
            all
              .filter((box) => box.scrollHeight > box.clientHeight + 1)
              .map((box) => box.className),
          );
      await expect.poll(overflows).toEqual([]);
    }
  });

  await test.step('an operator who may load nothing is told why', async () => {
    await les.api('/access/users', { name: 'newcomer', role: 'operator' });
    const { token } = await les.api('/access/tokens', { user: 'newcomer', name: 'test' });
    await page.goto(`${les.url}/loads#token=${token}`);
    await press(button('Load a folder'));
    await expect(page.getByRole('dialog')).toContainText('--media-folders');
    await expectAccessible(page, 'no media folders');
  });
});
