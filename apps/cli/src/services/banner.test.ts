import { afterAll, expect, test } from 'vitest';
import { cleanUp, makeFolder } from '../../../../test/stack.js';
import { dashboardLines } from './banner.js';

afterAll(cleanUp);

const dataDir = makeFolder({ token: 'kept-secret\n' });
const server = { url: 'http://les', makeSignInSecret: async () => 'once' };
const printed = async (token: string | undefined, isTTY?: boolean) =>
  (await dashboardLines({ token, dataDir }, server, { isTTY })).join('\n');

test('only a terminal is shown the token, and only one that Les made', async () => {
  expect(await printed(undefined, true)).toBe('Dashboard: http://les/#token=kept-secret');
  expect(await printed(undefined)).toContain('Dashboard: http://les/#sign-in=once\n');
  expect(await printed(undefined)).not.toContain('kept-secret');
  expect(await printed('given', true)).toBe('Dashboard: http://les/');
});
