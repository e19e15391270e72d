import type { Page } from '@playwright/test';
import { startDemo } from '../../test/stack.js';

/** A lab with this many processes, and as many media that are all under way. */
export async function startLabOf(size: number, batchTime: string) {
  const flags = ['--etl-processes', '--media', '--loading'].flatMap((flag) => [flag, `${size}`]);
  const lab = await startDemo(...flags, '--batch-time', batchTime);
  const underWay = async () => {
    const { items } = await lab.api('/media?limit=1000');
    return items.filter(({ received }) => received !== '0').length >= size;
  };
  for (const deadline = Date.now() + 20 * 60_000; !(await underWay().catch(() => false));) {
    if (Date.now() > deadline) throw new Error('The lab did not get going');
    await new Promise((resolve) => setTimeout(resolve, 5000));
  }
  return lab;
}

/** Counts the media and processes that the page is told have changed. */
export function countUpdates(page: Page) {
  const seen = { rows: 0 };
  page.on('websocket', (socket) =>
    socket.on('framereceived', ({ payload }) => {
      seen.rows += String(payload).match(/"(etaSeconds|lastHeardAt)":/g)?.length ?? 0;
    }),
  );
  return seen;
}
