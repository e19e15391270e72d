import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { compileNode, compileWeb } from './compile.js';
import { installIfNeeded } from './install.js';
import { root, runTool } from './project.js';

const results = join(root, 'test-results');

/** A runner that fails without failing a test (a crash, an unhandled error) counts as one failure. */
function tally(status, report, count) {
  const file = join(results, report);
  const { passed, failed } = existsSync(file)
    ? count(JSON.parse(readFileSync(file, 'utf8')))
    : { passed: 0, failed: 1 };
  return { passed, failed: status === 0 ? failed : Math.max(failed, 1) };
}

installIfNeeded();
await compileNode();
await compileWeb();
rmSync(results, { recursive: true, force: true });

const unit = tally(
  runTool('vitest', 'vitest', [
    'run',
    '--reporter=default',
    '--reporter=json',
    `--outputFile.json=${join(results, 'vitest.json')}`,
  ]),
  'vitest.json',
  (report) => ({ passed: report.numPassedTests, failed: report.numFailedTests }),
);
const browser = tally(
  runTool('@playwright/test', 'playwright', ['test']),
  'playwright.json',
  ({ stats }) => ({ passed: stats.expected, failed: stats.unexpected + stats.flaky }),
);

const failed = unit.failed + browser.failed;
console.log(`${unit.passed + browser.passed} passed, ${failed} failed`);
process.exitCode = failed === 0 ? 0 : 1;
