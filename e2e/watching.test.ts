import { randomUUID } from 'node:crypto';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import type { Bus } from '#bus';
import { openTestBus } from '../test/server.js';
import {
  cleanUp,
  makeFolder,
  runLes,
  spawnLes,
  startServe,
  until,
  type Stack,
} from '../test/stack.js';
import { statusSender } from '../test/status-sender.js';

let bus: Bus;
let les: Stack;

const start = (...args: string[]) => spawnLes([...args, '--data-dir', les.dataDir]);
const linesOf = (text: string) =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));

beforeAll(async () => {
  bus = await openTestBus();
  les = await startServe(bus.databaseUrl);
});
afterAll(cleanUp);

describe('les watch', () => {
  test('prints the messages that fit its filter, and stops at the count', async () => {
    const [wanted, other] = [statusSender(bus), statusSender(bus)];
    const filter = ['--etl', wanted.etlId, '--count', '2'];
    const watchers = [start('watch', ...filter, '--json'), start('watch', ...filter)];
    for (const watcher of watchers) await watcher.prints(/Watching\./);
    await other.say('Ping');
    await wanted.say('Ping');
    await wanted.say('Idle');

    const [json, text] = await Promise.all(watchers.map((watcher) => watcher.result()));
    expect([json.status, text.status]).toEqual([0, 0]);
    const common = { kind: 'status', queue: 'les', etlId: wanted.etlId };
    expect(linesOf(json.stdout)).toMatchObject([
      { ...common, signal: 'ping' },
      { ...common, signal: 'idle' },
    ]);
    expect(text.stdout).toMatch(/^[\d:.]+ les: status .*signal=ping.*\n.*signal=idle.*\n$/);
  });

  test('takes a kind that does not exist as wrong usage', async () => {
    expect(await les.run(['watch', '--kind', 'stauts'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('--kind "stauts" fits none of'),
    });
  });
});

describe('a recorded load', () => {
  const mediaId = randomUUID();
  const folder = makeFolder();
  const file = join(folder, 'night.jsonl');
  const replay = (path: string) =>
    runLes(['replay', path, '--speed', 'max', '--exit', '--json', '--data-dir', folder]);
  let recorded: { stderr: string };

  beforeAll(async () => {
    const recorder = start('record', file);
    await recorder.prints(/Recording\./);
    const etl = statusSender(bus, { mediaId, stage: 2 });
    await etl.say('New');
    await etl.say('OCR', { sent: 3, received: 3 });
    await etl.say('Idle');
    await les.finished(mediaId);
    await until('the outcome', () => readFileSync(file, 'utf8').includes('"complete"'));
    await recorder.stop();
    recorded = await recorder.result();
  });

  test('les record saves its messages in a file that only its owner can read', async () => {
    const { stdout } = await les.run(['decode', file, '--json']);
    const own = linesOf(stdout).filter((message) => message.mediaId === mediaId);
    expect(own).toContainEqual(expect.objectContaining({ name: 'OCR', sent: '3', received: '3' }));
    if (process.platform === 'win32') return;
    expect(recorded).toMatchObject({ status: 0, stderr: expect.stringContaining('Wrote ') });
    expect(statSync(file).mode & 0o777).toBe(0o600);
  });

  test('les record keeps a file that exists, and adds to it with --append', async () => {
    const before = readFileSync(file, 'utf8');
    const copy = join(folder, 'copy.jsonl');
    writeFileSync(copy, before);
    expect(await les.run(['record', copy])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('it exists; --append adds to it'),
    });
    expect((await les.run(['record', copy, '--append', '--duration', '500ms'])).status).toBe(0);
    const after = readFileSync(copy, 'utf8');
    expect(after.slice(0, before.length)).toBe(before);
    expect(after.length).toBeGreaterThan(before.length);
  });

  test('les replay comes to the same outcome in a scratch Les', async () => {
    const { status, stdout, stderr } = await replay(file);
    expect(stderr).toContain('with the same timeouts and outcomes as were recorded');
    expect(status).toBe(0);
    expect(linesOf(stdout).at(-1)).toMatchObject({
      kind: 'end',
      differences: 0,
      media: [{ id: mediaId, state: 'complete', sent: '3', received: '3' }],
    });
  });

  test('les replay names a file that it cannot read', async () => {
    expect(await replay(join(folder, 'missing.jsonl'))).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/Cannot read .*missing\.jsonl/),
    });
  });
});
