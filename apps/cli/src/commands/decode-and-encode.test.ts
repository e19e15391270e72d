import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { folder, FRAMES, fromRoot, les } from '../message-files/testing/run.js';

const MEDIA = '20212223-2425-4627-a829-2a2b2c2d2e2f';
const load = (path) => `${JSON.stringify({ kind: 'load', mediaId: MEDIA, path })}\n`;

test('frames become CSV, JSON Lines and frames again, with the same messages', async () => {
  const { stdout } = await les(['decode', FRAMES, '--json']);
  const messages = stdout
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(messages.map((message) => message.kind).join()).toBe(
    'file,status,status,status,maintenance,empty',
  );
  expect(messages[1].sent).toBe('9007199254740993');

  await les(['encode', FRAMES, '-o', 'a.csv']);
  expect(readFileSync(join(folder, 'a.csv'), 'utf8')).toMatch(/^QueueItemID,/);
  const lines = await les(['encode', 'a.csv', '--to', 'jsonl']);
  expect(lines.stdout).toBe(stdout);
  await les(['encode', '-', '-o', 'a.bin'], lines.stdout);
  const frames = readFileSync(join(folder, 'a.bin'));
  expect(frames).toHaveLength(6 * 440);
  expect((await les(['decode', '-', '--json'], frames)).stdout).toBe(stdout);
});

test("a message's text cannot forge a line or drive the terminal", async () => {
  const { stdout } = await les(['decode', '-'], load('a\nb\x1b[2J\x9b'));
  expect(stdout).toBe(`line 1: load mediaId=${MEDIA} path="a\\nb\\u001b[2J\\u009b"\n`);
});

test('a bad input names its line, and leaves the output as it was', async () => {
  writeFileSync(join(folder, 'long.jsonl'), load('short') + load('x'.repeat(260)));
  writeFileSync(join(folder, 'kept.bin'), 'before');
  expect(await les(['encode', 'long.jsonl', '-o', 'kept.bin'])).toMatchObject({
    status: 1,
    stderr:
      'les: long.jsonl: line 2: depot_filename needs 260 bytes, and the structure has room for 259\n',
  });
  expect(readFileSync(join(folder, 'kept.bin'), 'utf8')).toBe('before');
  expect(readdirSync(folder).filter((name) => name.endsWith('.part'))).toEqual([]);
});

test.each([
  [['decode', 'absent.bin'], 1, 'Cannot read absent.bin: no such file or directory.'],
  [['encode', FRAMES, '-o', 'absent/a.bin'], 1, 'Cannot write absent/a.bin: no such file'],
  [['decode', FRAMES, '--encoding', 'klingon'], 2, '--encoding must be a name'],
])('mistake %# is explained', async (args, status, reason) => {
  expect(await les(args)).toMatchObject({ status, stderr: expect.stringContaining(reason) });
});

test('decode stops quietly when its reader does', async () => {
  writeFileSync(join(folder, 'many.jsonl'), `${load('x').repeat(20_000)}never reached`);
  const args = [fromRoot('dist/apps/cli/src/main.js'), 'decode', 'many.jsonl', '--data-dir', '.'];
  const child = spawn(process.execPath, args, { cwd: folder });
  child.stdout.once('data', () => child.stdout.destroy());
  const [stderr, [status]] = await Promise.all([text(child.stderr), once(child, 'close')]);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
});
