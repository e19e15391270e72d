import { expect, test } from './browser/fixtures.js';

test("the log's link signs in once, and a proxy's header signs in by itself", async ({
  page,
  serve,
  allowErrors,
}) => {
  allowErrors(/status of 401/);
  const les = await serve('--user-header=X-Forwarded-User', '--trusted-proxies=127.0.0.1');
  const account = page.locator('.account');
  await page.goto(les.printedLink);
  await expect(account).toContainText('with a link');
  expect(page.url()).toBe(`${les.url}/`);
  await page.getByRole('button', { name: 'Sign out' }).click();
  await expect(page.getByRole('heading', { name: 'Sign in' })).toBeVisible();
  await page.goto(les.printedLink);
  await expect(page.getByRole('alert')).toContainText('The link has been used');

  await page.setExtraHTTPHeaders({ 'X-Forwarded-User': 'ana' });
  await page.reload();
  await expect(page.getByRole('alert')).toContainText('The proxy names “ana”');
  await les.api('/access/users', { name: 'ana', role: 'viewer' });
  await page.reload();
  await expect(account).toHaveText(/ana.*viewer, by single sign-on/);
  await expect(account.getByRole('button')).toHaveCount(0);
});
