import { fileURLToPath } from 'node:url';
import { settled } from '../../e2e/browser/axe.js';
import { test } from '../../e2e/browser/fixtures.js';
import { startDemo } from '../../test/stack.js';

const WARM_UP_MS = 150_000;

test('the pictures in docs/images', async ({ page }) => {
  const lab = await startDemo();
  await page.waitForTimeout(WARM_UP_MS);
  const [largest] = (await lab.api('/media?state=loading&sort=sent')).items;
  await page.setViewportSize({ width: 1440, height: 940 });
  for (const [name, path, colorScheme] of [
    ['overview', '/', 'light'],
    ['load', `/loads/${largest.id}`, 'dark'],
    ['etls', '/etls', 'light'],
  ] as const) {
    await page.emulateMedia({ colorScheme });
    await page.goto(`${lab.url}${path}#token=${lab.token}`);
    await settled(page);
    const file = fileURLToPath(new URL(`../../docs/images/${name}.png`, import.meta.url));
    await page.screenshot({ path: file, animations: 'disabled' });
  }
  await page.close();
});
