import { defineConfig } from '@playwright/test';
import tests from '../../playwright.config.js';

/** Scripts that drive the dashboard on `les demo`. They are no part of `npm test`. */
export default defineConfig({
  ...tests,
  testDir: '.',
  testMatch: '*.script.ts',
  outputDir: '../../test-results/dashboard',
  globalSetup: '../../e2e/browser/global-setup.ts',
  reporter: 'list',
  timeout: 60 * 60_000,
  use: { ...tests.use, timezoneId: 'UTC', actionTimeout: 180_000 },
});
