import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer, text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';

const fromRoot = (path) => fileURLToPath(new URL(`../../../../../${path}`, import.meta.url));

export const FRAMES = fromRoot('packages/codec/src/fixtures/frames.bin');
export const folder = mkdtempSync(join(tmpdir(), 'les-message-files-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

export function start(args) {
  return spawn(process.execPath, [fromRoot('dist/apps/cli/src/main.js'), ...args], {
    cwd: folder,
    env: { ...process.env, LES_DATA_DIR: folder },
  });
}

/** Runs the real command in a scratch folder. */
export async function les(args, input = '') {
  const child = start(args);
  child.stdin.on('error', () => {}).end(input);
  const [bytes, stderr, [status]] = await Promise.all([
    buffer(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ]);
  return { status, bytes, stdout: String(bytes), stderr };
}
