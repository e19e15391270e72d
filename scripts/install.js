import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, runNpm } from './project.js';

function packagesIn(lockfile) {
  try {
    return JSON.parse(readFileSync(join(root, lockfile), 'utf8')).packages;
  } catch {
    return {};
  }
}

function checkNode() {
  const { engines } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const least = engines.node.replace('>=', '');
  if (process.versions.node.localeCompare(least, 'en', { numeric: true }) >= 0) return;
  console.error(`Les needs Node ${least} or later, and this is ${process.versions.node}.`);
  process.exit(1);
}

/** Installs the dependencies unless those on disk are the ones that the lockfile names. */
export function installIfNeeded() {
  checkNode();
  const installed = packagesIn('node_modules/.package-lock.json');
  const current = Object.entries(packagesIn('package-lock.json')).every(
    ([path, wanted]) => !path || wanted.optional || installed[path]?.version === wanted.version,
  );
  if (current) return;

  console.error('Installing dependencies…');
  const args = ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund'];
  if (runNpm(args) !== 0) {
    console.error('The dependencies could not be installed; the reason is above.');
    process.exit(1);
  }
}

if (process.argv[1] === join(root, 'scripts', 'install.js')) installIfNeeded();
