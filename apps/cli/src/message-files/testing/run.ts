import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';
import { runLes } from '../../../../../test/les-process.js';

export const fromRoot = (path) => fileURLToPath(new URL(`../../../../../${path}`, import.meta.url));

export const FRAMES = fromRoot('packages/codec/src/fixtures/frames.bin');
export const folder = mkdtempSync(join(tmpdir(), 'les-message-files-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

/** Runs the real command in a scratch folder. */
export const les = (args, input?) =>
  runLes([...args, '--data-dir', folder], { cwd: folder, input });
