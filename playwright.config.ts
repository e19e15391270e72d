import { defineConfig } from '@playwright/test';
import { launchOptions } from './scripts/find-browser.js';

export default defineConfig({
  testDir: 'e2e',
  testMatch: '*.spec.ts',
  outputDir: 'test-results/browser',
  globalSetup: './e2e/browser/global-setup.ts',
  reporter: [['list'], ['json', { outputFile: 'test-results/playwright.json' }]],
  // Each worker runs a whole stack.
  workers: 2,
  timeout: 180_000,
  expect: { timeout: 45_000 },
  forbidOnly: !!process.env.CI,
  use: {
    viewport: { width: 1440, height: 900 },
    locale: 'en-GB',
    // Not UTC, so that a time shown in the wrong zone fails.
    timezoneId: 'Asia/Kolkata',
    actionTimeout: 45_000,
    screenshot: 'only-on-failure',
    launchOptions: await launchOptions(),
  },
});
