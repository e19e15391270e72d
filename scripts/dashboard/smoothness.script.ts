import type { Page } from '@playwright/test';
import { settled } from '../../e2e/browser/axe.js';
import { test } from '../../e2e/browser/fixtures.js';
import { countUpdates, startLabOf } from './lab.js';

const SIZES = [50, 1000];
const round = (value: number) => Math.round(value * 10) / 10;

const watch = (page: Page) => page.waitForTimeout(10_000);

/** 300 frames, 40 pixels each, turning round at either end. */
function scroll(page: Page) {
  return page.locator('.table-scroll').evaluate(async (list) => {
    for (let frame = 0, step = 40; frame < 300; frame++) {
      const before = list.scrollTop;
      list.scrollTop += step;
      if (list.scrollTop === before) step = -step;
      await new Promise(requestAnimationFrame);
    }
  });
}

async function type(page: Page) {
  await page.getByRole('searchbox').focus();
  for (const words of ['laptop', 'ex-01', 'usb stick']) {
    await page.keyboard.type(words, { delay: 120 });
    for (const _ of words) await page.keyboard.press('Backspace', { delay: 120 });
  }
}

const CASES = [
  ['/', watch],
  ['/loads', scroll],
  ['/loads', type],
  ['/etls?open=all', watch],
  ['/etls?open=all', scroll],
  ['/etls?open=all', type],
] as const;

/** The CPU time of each task on the page's main thread, which other programs do not add to. */
async function tasksDuring(page: Page, work: () => Promise<unknown>): Promise<number[]> {
  const browser = page.context().browser()!;
  await browser.startTracing(page, { categories: ['disabled-by-default-devtools.timeline'] });
  await work();
  const { traceEvents } = JSON.parse(String(await browser.stopTracing()));
  const mainThreads = traceEvents
    .filter(({ name, args }) => name === 'thread_name' && args.name === 'CrRendererMain')
    .map(({ tid }) => tid);
  return traceEvents
    .filter(({ name, tid, tdur }) => name === 'RunTask' && tdur && mainThreads.includes(tid))
    .map(({ tdur }) => tdur / 1000);
}

test('what watching, scrolling and typing cost the main thread, in a small lab and a large', async ({
  page,
}) => {
  const updates = countUpdates(page);
  const results = [];
  for (const size of SIZES) {
    const lab = await startLabOf(size, '10s');
    for (const [path, action] of CASES) {
      await page.goto('about:blank');
      await page.goto(`${lab.url}${path}#token=${lab.token}`);
      await settled(page);
      const [began, rowsBefore] = [performance.now(), updates.rows];
      let seconds = 0;
      const tasks = await tasksDuring(page, async () => {
        await action(page);
        seconds = (performance.now() - began) / 1000;
      });
      const cpuMs = Math.round(tasks.reduce((sum, ms) => sum + ms, 0));
      const small = results.find((row) => row.path === path && row.action === action.name);
      results.push({
        ...{ size, path, action: action.name, seconds: round(seconds) },
        'updates/s': Math.round((updates.rows - rowsBefore) / seconds),
        cpuMs,
        ratio: round(cpuMs / (small?.cpuMs ?? cpuMs)),
        'longest task': round(tasks.reduce((most, ms) => Math.max(most, ms))),
        'over 16 ms': tasks.filter((ms) => ms > 16).length,
        'over 50 ms': tasks.filter((ms) => ms > 50).length,
      });
    }
    await page.goto('about:blank');
    await lab.stop();
  }
  console.table(results);
});
