import { startReceiver } from '../test/webhook-receiver.js';
import { fileRow, newProcess } from './browser/bus.js';
import { expect, test } from './browser/fixtures.js';

test('alerts show in the title, on the overview and on the desktop, and are acknowledged, silenced and cleared', async ({
  page,
  context,
  serve,
}) => {
  const hook = await startReceiver();
  const les = await serve('--webhooks', `name=chat,url=${hook.url}`);
  await context.grantPermissions(['notifications']);
  // The browser's own Notification still does the work; this only notes what it was given.
  await page.addInitScript(() => {
    const shown = (globalThis.shown = []);
    globalThis.Notification = new Proxy(globalThis.Notification, {
      construct: (real, args) => (shown.push(args[0]), Reflect.construct(real, args)),
    });
  });
  await les.open(page, '/alerts');
  const open = page.getByRole('region', { name: 'Open alerts' });
  await expect(open).toHaveText('No alert is open.');
  await expect(page).toHaveTitle('Alerts · Les');
  await page.getByRole('button', { name: 'Turn on desktop notices' }).click();
  await expect(page.getByRole('button', { name: 'Turn off desktop notices' })).toBeVisible();
  await page.getByRole('button', { name: 'Test' }).click();
  await expect(page.getByText('The test reached chat.')).toBeVisible();

  const queue = '<img src=x onerror=alert(1)>';
  const congested = `The queue “${queue}” is congested.`;
  await les.bus.createQueue(queue);
  await les.bus.sql(
    `INSERT INTO les.queue_setting (pattern, settings) VALUES ('<img*', '{"highWater": 2}')`,
  );
  await les.bus.insert(queue, [fileRow(), fileRow()]);
  await les.bus.insert('les', [fileRow()]);
  await expect(page).toHaveTitle('(2) Alerts · Les');
  await expect.poll(() => page.evaluate('shown')).toContain(congested);

  await page.getByRole('link', { name: 'Overview' }).click();
  await expect(page.getByRole('region', { name: 'What needs you' })).toContainText(congested);
  await page.goBack();

  const callout = (text: string) => open.locator('.callout', { hasText: text });
  await callout('dead letter').getByRole('button', { name: 'Acknowledge' }).click();
  await expect(callout('dead letter')).toContainText('acknowledged by administrator');
  await expect(page).toHaveTitle('(1) Alerts · Les');

  await callout(congested).getByRole('button', { name: 'Silence' }).click();
  await page.getByLabel('Reason').fill('known backlog');
  await page.getByRole('dialog').getByRole('button', { name: 'Silence' }).click();
  const silences = page.getByRole('region', { name: 'Silences' });
  await expect(silences).toContainText('known backlog');
  await expect(page).toHaveTitle('Alerts · Les');
  await silences.getByRole('button', { name: 'End' }).click();
  await expect(page).toHaveTitle('(1) Alerts · Les');

  await les.bus.sql(`DELETE FROM "${queue}"`);
  const loader = newProcess({ sent: 1n, received: 1n });
  await les.bus.report(loader, { ...loader, signal: 'idle' });
  const history = page.getByRole('table', { name: 'Past alerts' });
  await expect(history).toContainText(congested);
  await expect(history).toContainText('is complete.');
  await expect
    .poll(() => hook.events({ queue }).map(({ type }) => type))
    .toEqual(['alert.raised', 'alert.cleared']);
  hook.close();
});
