import type { Page } from '@playwright/test';
import { settled } from '../../e2e/browser/axe.js';
import { test } from '../../e2e/browser/fixtures.js';
import { countUpdates, startLabOf } from './lab.js';

const MINUTES = 30;
const TOUR = ['Loads', 'Queues', 'Overview', 'ETLs'];

/** What the tab holds after a full collection. */
async function held(page: Page): Promise<string> {
  const session = await page.context().newCDPSession(page);
  await session.send('HeapProfiler.collectGarbage');
  const { usedSize } = await session.send('Runtime.getHeapUsage');
  const { nodes, jsEventListeners } = await session.send('Memory.getDOMCounters');
  await session.detach();
  return `${(usedSize / 1e6).toFixed(1)} MB, ${nodes} nodes, ${jsEventListeners} listeners`;
}

test('the heap of a tab left on the wall, and of one that tours the pages', async ({ context }) => {
  const lab = await startLabOf(1000, '30s');
  const [wall, tourist] = [await context.newPage(), await context.newPage()];
  const updates = countUpdates(wall);
  await wall.goto(`${lab.url}/?wall=1#token=${lab.token}`);
  await tourist.goto(lab.link);
  const began = Date.now();
  for (let minute = 0; minute <= MINUTES; minute += 2) {
    await wall.waitForTimeout(Math.max(0, began + minute * 60_000 - Date.now()));
    for (const name of TOUR) {
      await tourist.getByRole('navigation').getByRole('link', { name }).click();
      await tourist.getByRole('heading', { level: 1, name }).waitFor();
      await settled(tourist);
    }
    const at = ((Date.now() - began) / 60_000).toFixed(1);
    console.log(
      `${at} min, ${updates.rows} updates. Wall: ${await held(wall)}. Tour: ${await held(tourist)}.`,
    );
  }
  await Promise.all([wall.close(), tourist.close()]);
});
