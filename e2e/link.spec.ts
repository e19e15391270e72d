import { startOwnPostgres } from '../test/postgres.js';
import { startServe } from '../test/stack.js';
import { newProcess } from './browser/bus.js';
import { expect, figure, test, withBus } from './browser/fixtures.js';
import { startReverseProxy } from './browser/reverse-proxy.js';

const REFUSED_WEBSOCKET = /WebSocket connection to .* failed/;

test('under a base path, behind a proxy that blocks WebSockets, deep links and live updates work', async ({
  page,
  serve,
  allowErrors,
}) => {
  allowErrors(REFUSED_WEBSOCKET);
  const les = await serve('--base-path', '/tools/les/');
  const proxy = await startReverseProxy(les.url);
  const process = newProcess({ sent: 50n, received: 1n });
  await les.bus.report(process);
  await expect.poll(async () => (await les.api('/media')).items).toHaveLength(1);

  await page.goto(`${proxy.url}/loads/${process.mediaId}/report#token=${les.token}`);
  await page.getByRole('link', { name: 'Back to the load' }).click();
  await expect(page).toHaveURL(`${proxy.url}/loads/${process.mediaId}`);
  for (const received of [7n, 8n, 9n]) {
    await les.bus.report({ ...process, received });
    await expect(figure(page, 'Received')).toHaveText(String(received));
  }
  expect(await page.locator('.brand img').evaluate((image) => image.naturalWidth)).toBeGreaterThan(
    0,
  );

  await page.getByRole('link', { name: 'Overview' }).click();
  await expect(page).toHaveURL(`${proxy.url}/`);
  await page.reload();
  await expect(page.getByText('9 of 50 received')).toBeVisible();
});

test('when the link goes silent a banner says so, and when it returns the figures are right with no reload', async ({
  page,
  serve,
  allowErrors,
}) => {
  allowErrors(REFUSED_WEBSOCKET);
  allowErrors(/Failed to load resource/);
  const les = await serve();
  const proxy = await startReverseProxy(les.url);
  const process = newProcess({ sent: 50n, received: 1n });
  await les.bus.report(process);
  await page.goto(`${proxy.url}/#token=${les.token}`);
  await expect(page.getByText('1 of 50 received')).toBeVisible();
  await page.evaluate(() => (window.notReloaded = true));

  proxy.faults.silent = true;
  await expect(page.getByRole('alert')).toContainText(/The link to Les has dropped.*\d+ s ago/);
  await expect(page.getByRole('button', { name: 'Load a folder' })).toBeDisabled();
  await les.bus.report({ ...process, received: 33n }, newProcess({ sent: 6n, received: 5n }));
  await expect.poll(async () => (await les.api('/media')).items).toHaveLength(2);

  proxy.restore();
  await expect(page.getByText('33 of 50 received')).toBeVisible();
  await expect(page.getByText('5 of 6 received')).toBeVisible();
  await expect(page.getByRole('alert')).toBeHidden();
  expect(await page.evaluate(() => window.notReloaded)).toBe(true);
});

test('the page says when PostgreSQL is down, and carries on when it is back', async ({
  page,
  allowErrors,
}) => {
  allowErrors(/status of 503/);
  const postgres = await startOwnPostgres();
  const les = withBus(await startServe(postgres.url));
  try {
    const process = newProcess({ sent: 50n, received: 1n });
    await les.bus.report(process);
    await les.open(page);
    await expect(page.getByText('1 of 50 received')).toBeVisible();

    await postgres.stop();
    await expect(page.getByRole('alert')).toContainText('Les cannot use the database');
    await expect(page.getByText('Not live')).toBeVisible();
    await expect(page.getByText('1 of 50 received')).toBeVisible();

    await postgres.start();
    await les.bus.report({ ...process, received: 2n });
    await expect(page.getByText('2 of 50 received')).toBeVisible();
    await expect(page.getByRole('alert')).toBeHidden();
  } finally {
    await page.close();
    await les.stop();
    await postgres.close();
  }
});

test('a double click, and a request whose answer is lost, each put one message on the bus', async ({
  page,
  serve,
  allowErrors,
}) => {
  allowErrors(REFUSED_WEBSOCKET);
  allowErrors(/status of 504/);
  const les = await serve();
  const proxy = await startReverseProxy(les.url);
  const keys = [];
  page.on('request', (request) => {
    if (request.method() === 'POST' && request.url().includes('/maintenance/'))
      keys.push(request.headers()['idempotency-key']);
  });
  await page.goto(`${proxy.url}/maintenance#token=${les.token}`);
  const dialog = page.getByRole('dialog');

  await page.getByRole('button', { name: 'Run Optimize database' }).dblclick();
  await dialog.getByRole('button', { name: 'Optimize database' }).dblclick();
  await expect(page.getByRole('row', { name: 'Optimize database' })).toContainText('Waiting');
  expect(keys).toHaveLength(1);
  expect(await les.bus.rowsOf('maintenance')).toHaveLength(1);

  proxy.faults.answersToLose = 1;
  await page.getByRole('button', { name: 'Run Clean database' }).click();
  await dialog.getByRole('button', { name: 'Clean database' }).click();
  await expect(dialog).toBeHidden();
  expect(keys).toEqual([keys[0], keys[1], keys[1]]);
  expect(keys[1]).not.toBe(keys[0]);
  expect(await les.bus.rowsOf('maintenance')).toHaveLength(2);
});
