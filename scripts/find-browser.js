import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, join } from 'node:path';
import { chromium } from '@playwright/test';
import { root } from './project.js';

function usualPlaces() {
  if (process.platform === 'darwin') {
    return ['Google Chrome', 'Microsoft Edge', 'Chromium'].map(
      (name) => `/Applications/${name}.app/Contents/MacOS/${name}`,
    );
  }
  if (process.platform === 'win32') {
    const roots = ['PROGRAMFILES', 'PROGRAMFILES(X86)', 'LOCALAPPDATA'].flatMap(
      (name) => process.env[name] ?? [],
    );
    return [
      'Google/Chrome/Application/chrome.exe',
      'Microsoft/Edge/Application/msedge.exe',
    ].flatMap((path) => roots.map((root) => join(root, path)));
  }
  const folders = (process.env.PATH ?? '').split(delimiter);
  return ['google-chrome', 'microsoft-edge', 'chromium', 'chromium-browser'].flatMap((name) =>
    folders.map((folder) => join(folder, name)),
  );
}

/** On Ubuntu, `chromium-browser` may be a script that only says how to install one. */
function works(path) {
  if (!existsSync(path)) return false;
  if (process.platform !== 'linux') return true;
  try {
    execFileSync(path, ['--version'], { stdio: 'ignore', timeout: 30_000 });
    return true;
  } catch {
    return false;
  }
}

async function fromNpm() {
  if (process.platform !== 'linux' || process.arch !== 'x64') return undefined;
  // It unpacks into the temporary folder, where another user's copy would be in the way.
  const { TMPDIR } = process.env;
  process.env.TMPDIR = join(root, 'node_modules', '.cache', 'browser');
  mkdirSync(process.env.TMPDIR, { recursive: true });
  const path = await (await import('@sparticuz/chromium')).default.executablePath();
  if (TMPDIR === undefined) delete process.env.TMPDIR;
  else process.env.TMPDIR = TMPDIR;
  return works(path) ? path : undefined;
}

function downloaded() {
  if (!existsSync(chromium.executablePath())) {
    const cli = createRequire(import.meta.url).resolve('@playwright/test/cli');
    execFileSync(process.execPath, [cli, 'install', '--no-shell', 'chromium'], {
      stdio: 'inherit',
    });
  }
  return chromium.executablePath();
}

/** LES_TEST_BROWSER, or an installed browser, or the one from npm, or Playwright's download. */
async function findBrowser() {
  const chosen = process.env.LES_TEST_BROWSER;
  if (chosen && !existsSync(chosen))
    throw new Error(`LES_TEST_BROWSER names ${chosen}, which does not exist.`);
  // Kept in the environment, so that the workers need not look again.
  return (process.env.LES_TEST_BROWSER =
    chosen || (usualPlaces().find(works) ?? (await fromNpm()) ?? downloaded()));
}

/** For Playwright: a browser that talks to no other host. */
export async function launchOptions() {
  return {
    executablePath: await findBrowser(),
    args: [
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-domain-reliability',
      '--disable-gpu',
      '--disable-quic',
      '--disable-sync',
      '--font-render-hinting=none',
      '--no-first-run',
      '--no-pings',
    ],
  };
}
