import { expect, test } from 'vitest';
import { withoutPassword } from './without-password.js';

test.each([
  ['postgres://les:secret@db:5432/bus', 'postgres://les@db:5432/bus'],
  ['postgres://les:se@c:ret@one:1,two:2/bus', 'postgres://les@one:1,two:2/bus'],
  ['postgres://les:se?c#ret@db/bus', 'postgres://les@db/bus'],
  ['postgres://db:5432?user=a@b&password=se#cret', 'postgres://db:5432?user=a@b'],
  ['postgres://db:5432/bus?user=a@b&password=secret', 'postgres://db:5432/bus?user=a@b'],
  ['postgres://db/bus?pass%77ord=secret&sslpassword=secret', 'postgres://db/bus'],
  [
    'postgresql://les@[::1]:5432/bus?sslmode=require',
    'postgresql://les@[::1]:5432/bus?sslmode=require',
  ],
])('%s becomes %s', (given, expected) => {
  expect(withoutPassword(given)).toBe(expected);
});
