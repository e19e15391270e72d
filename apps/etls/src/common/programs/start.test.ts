import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { startProgram } from './start.js';

function isRunning(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'latin1'));
  } catch {
    return false;
  }
}

test.runIf(process.platform === 'linux')(
  'a kill reaches a descendant that has a session of its own',
  async () => {
    const script = `console.log('' + require('child_process').spawn('sleep', ['60'], { detached: true }).pid)`;
    const program = startProgram([process.execPath, '-e', script], {
      signal: new AbortController().signal,
    });
    const pid = Number(`${await once(program.stdout, 'data')}`);
    expect(isRunning(pid)).toBe(true);
    program.kill();
    await expect.poll(() => isRunning(pid)).toBe(false);
  },
);
