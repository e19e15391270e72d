import type { Page } from '@playwright/test';
import { downloadedBy, expect, test, type Les } from './browser/fixtures.js';
import { startReverseProxy } from './browser/reverse-proxy.js';

const PASSWORD = 'a long enough password';
const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });
const statusWith = async (les: Les, token: string) =>
  (await les.request('/status', { headers: { authorization: `Bearer ${token}` } })).status;

async function signIn(page: Page, name: string, password = PASSWORD) {
  await page.getByLabel('Name').fill(name);
  await page.getByLabel('Password', { exact: true }).fill(password);
  await button(page, 'Sign in').click();
}

test('an administrator manages access, and finds it all in the audit log', async ({
  page,
  serve,
}) => {
  const les = await serve('--etl-timeout', '7m');
  const dialog = page.getByRole('dialog');
  await les.open(page, '/access');

  await button(page, 'Add a user').click();
  await dialog.getByLabel('Name').fill('Night-Shift');
  await dialog.getByLabel('Role').selectOption('operator');
  await dialog.getByLabel('Password', { exact: true }).fill(PASSWORD);
  await dialog.getByLabel('Once more').fill(PASSWORD);
  await button(page, 'Add the user').click();
  await expect(page.getByRole('row', { name: /night-shift operator/ })).toBeVisible();

  await button(page, 'Groups 0').click();
  await button(page, 'Add a group').click();
  await dialog.getByLabel('Name').fill('trainees');
  await dialog.getByLabel('night-shift').check();
  await button(page, 'Add the group').click();

  await button(page, 'Rules 0').click();
  await button(page, 'Add a rule').click();
  await dialog.getByLabel('Action').fill('maintenance.*');
  await dialog.getByLabel('Only on the task').fill('delete-*');
  await button(page, 'Add the rule').click();
  await expect(page.getByRole('row', { name: /Deny group trainees/ })).toBeVisible();

  await button(page, 'Check').click();
  await expect(page.getByText('The role operator allows it')).toBeVisible();
  await page.getByLabel('Do this').selectOption('maintenance.delete-media');
  await expect(
    page.getByText('deny the group trainees maintenance.* on the task delete-*'),
  ).toBeVisible();

  await button(page, 'Tokens 0').click();
  await button(page, 'Add a token').click();
  await dialog.getByLabel('What it is for').fill('wall');
  await button(page, 'Make the token').click();
  const token = await dialog.locator('code').innerText();
  expect(await statusWith(les, token)).toBe(200);
  await button(page, 'Close').click();
  await button(page, 'Revoke the token “wall”').click();
  await button(page, 'Revoke').click();
  await expect(page.getByText('No tokens yet')).toBeVisible();
  expect(await statusWith(les, token)).toBe(401);

  await page.getByRole('link', { name: 'Audit' }).click();
  const csv = await downloadedBy(button(page, 'Export audit as CSV'));
  for (const action of [
    'user.create',
    'group.create',
    'rule.create',
    'token.create',
    'token.revoke',
  ])
    expect(csv).toContain(`access.${action}`);
  for (const secret of [PASSWORD, token, les.token]) expect(csv).not.toContain(secret);
  await button(page, 'Refused').click();
  await expect(page.getByRole('row', { name: /nobody status.read/ })).toBeVisible();
  await expect(button(page, 'access.user.create')).toBeHidden();

  await page.getByRole('link', { name: 'Settings' }).click();
  await expect(page.getByRole('listitem', { name: 'etlTimeout', exact: true })).toContainText(
    /7m\s*flag/,
  );
  await expect(page.getByRole('listitem', { name: 'databaseUrl' })).toContainText(':***@');
  expect(await page.content()).not.toContain(new URL(les.databaseUrl).password);
});

test('behind a proxy, a user signs in and is held to their rights as they change', async ({
  page,
  serve,
  allowErrors,
}) => {
  // A poll that crosses the end of its socket is answered with 400.
  allowErrors(/status of 401|WebSocket connection|status of 400.*transport=polling/);
  const les = await serve('--base-path', '/tools/les');
  const proxy = await startReverseProxy(les.url);
  await les.api('/access/users', { name: 'night-shift', password: PASSWORD });
  await page.goto(`${proxy.url}/maintenance`);

  await signIn(page, 'night-shift', 'not the password');
  await expect(page.getByRole('alert')).toHaveText('The name or the password is wrong.');
  await signIn(page, 'night-shift');
  const run = (task: string) => page.getByRole('button', { name: new RegExp(`^Run ${task}`, 'i') });
  await expect(run('optimize')).toBeDisabled();
  await run('optimize').focus();
  await expect(page.getByRole('tooltip')).toHaveText('This takes the role operator, not viewer.');

  await les.api('/access/rules', {
    effect: 'deny',
    user: 'night-shift',
    action: '*',
    task: 'delete-depots',
  });
  await les.api('/access/users/night-shift', { role: 'operator' }, 'PATCH');
  await expect(run('optimize')).toBeEnabled();
  await expect(run('reclaim')).toHaveAccessibleDescription(/A rule forbids it/);

  await page.getByRole('link', { name: 'Audit' }).click();
  await expect(page.getByText('This takes the role administrator, not operator.')).toBeVisible();

  await button(page, 'Change password').click();
  await page.getByLabel('Current password').fill(PASSWORD);
  await page.getByLabel('New password').fill(`${PASSWORD}, changed`);
  await page.getByLabel('Once more').fill(`${PASSWORD}, changed`);
  await button(page, 'Change it').click();
  await expect(page.getByText('Your password is changed')).toBeVisible();

  await button(page, 'Sign out').click();
  await expect(page.getByRole('heading', { name: 'Sign in' })).toBeVisible();
  expect(await page.context().cookies()).toEqual([]);
  await signIn(page, 'night-shift', `${PASSWORD}, changed`);
  await expect(page.getByText('Live', { exact: true })).toBeVisible();

  await les.api('/access/users/night-shift', { disabled: true }, 'PATCH');
  await expect(page.getByRole('heading', { name: 'Sign in' })).toBeVisible();
});
