import { expect, test } from 'vitest';
import { checkRoom } from './server.js';

test('a server that is nearly out of connections gets a warning with both figures', () => {
  expect(checkRoom({ connections: { used: 50, allowed: 97 } })).toEqual([]);
  expect(checkRoom({ connections: { used: 90, allowed: 97 } })).toMatchObject([
    { text: expect.stringContaining("90 of the server's 97") },
  ]);
});
