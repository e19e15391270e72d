import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';

const analyze = (...args: string[]) => spawnSync('systemd-analyze', args, { encoding: 'utf8' });

test.skipIf(analyze('--version').error)('systemd finds nothing wrong with the unit', () => {
  const { status, stderr } = analyze(
    'verify',
    fileURLToPath(new URL('les.service', import.meta.url)),
  );
  // A line that it cannot read is only a warning. The machine's own units may cause others.
  expect(stderr).not.toContain('les.service');
  expect(status).toBe(0);
});
