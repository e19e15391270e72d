import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { test as base, expect, type Locator, type Page } from '@playwright/test';
import { startOwnPostgres } from '../../test/postgres.js';
import { cleanUp, startServe, startUp, type Stack } from '../../test/stack.js';
import { busAt } from './bus.js';

export { expect };

export type Les = ReturnType<typeof withBus>;

export function withBus(stack: Stack) {
  return {
    ...stack,
    bus: busAt(stack.databaseUrl),
    /** Opens a page of the dashboard, signed in as the administrator. */
    open: (page: Page, path = '/') =>
      page.goto(`${stack.url}${path}#token=${encodeURIComponent(stack.token)}`),
  };
}

interface PerTest {
  /** Starts `les serve`, with no ETL, on an empty database. */
  serve: (...args: string[]) => Promise<Les>;
  /** A console error fails the test, unless it matches a pattern that was given to this. */
  allowErrors: (pattern: RegExp) => void;
}

interface PerWorker {
  /** One `les up` for all tests, which must therefore not mind each other's loads. */
  up: Les;
  postgres: Awaited<ReturnType<typeof startOwnPostgres>>;
  tidy: void;
}

const perWorker = { scope: 'worker', timeout: 180_000 } as const;

export const test = base.extend<PerTest, PerWorker>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from it.
  tidy: [({}, use) => use().finally(cleanUp), { ...perWorker, auto: true }],
  postgres: [
    async ({ tidy: _ }, use) => {
      const postgres = await startOwnPostgres();
      await use(postgres);
      await postgres.close();
    },
    perWorker,
  ],
  up: [async ({ tidy: _ }, use) => use(withBus(await startUp())), perWorker],

  async serve({ postgres, context }, use) {
    const started: Les[] = [];
    await use(async (...args) => {
      const name = `test_${randomBytes(8).toString('hex')}`;
      const server = busAt(postgres.url);
      await server.sql(`CREATE DATABASE ${name}`).finally(server.close);
      started.push(withBus(await startServe(new URL(name, postgres.url).href, { args })));
      return started.at(-1)!;
    });
    // The page is still open, for a screenshot, and would report the server's going as an error.
    context.removeAllListeners('console');
    for (const les of started) await Promise.all([les.bus.close(), les.stop()]);
  },

  allowErrors: [
    async ({ context }, use) => {
      const allowed: RegExp[] = [];
      const errors: string[] = [];
      context.on('weberror', (error) => errors.push(String(error.error().stack)));
      context.on('console', (message) => {
        if (message.type() === 'error')
          errors.push(`${message.text()} (${message.location().url})`);
      });
      await use((pattern) => allowed.push(pattern));
      expect(errors.filter((error) => !allowed.some((pattern) => pattern.test(error)))).toEqual([]);
    },
    { auto: true },
  ],
});

/** The figure under a label, in the strip at the top of a page. */
export function figure(page: Page, label: string): Locator {
  return page
    .locator('.stat', { has: page.locator('dt').getByText(label, { exact: true }) })
    .locator('.stat-value');
}

/** The text of the file that a click on `button` saves. */
export async function downloadedBy(button: Locator): Promise<string> {
  const [download] = await Promise.all([button.page().waitForEvent('download'), button.click()]);
  return readFile(await download.path(), 'utf8');
}
