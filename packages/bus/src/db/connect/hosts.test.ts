import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { cleanUp, makeFolder } from '../../../../../test/stack.js';
import { hostsOf } from './hosts.js';
import { passwordFor } from './sign-in.js';

afterAll(cleanUp);

const placesOf = (url, variables = {}) =>
  hostsOf(url, variables).map(({ user, address, database }) => `${user} ${address} ${database}`);

test.each([
  ['postgres://u@h/one?dbname=two', ['u h:5432 two']],
  ['postgres://u@h', ['u h:5432 u']],
  ['postgres://u@h:1/d?host=i&port=2&user=v', ['v i:2 d']],
  ['postgres://h?user=a@b', ['a@b h:5432 a@b']],
  ['postgres://u@h/a%2Fb%20c+d#e', ['u h:5432 a/b c+d#e']],
  ['postgres://u@%2Frun%2Fpg:7/d', ['u /run/pg:7 d']],
  ['postgres://u@/d?host=/run/pg', ['u /run/pg:5432 d']],
  ['socket://u@/run/pg?db=d&encoding=utf8', ['u /run/pg:5432 d']],
  ['postgresql://u:p,@w@one:1,[::1]:2,three/d', ['u one:1 d', 'u [::1]:2 d', 'u three:5432 d']],
  ['postgres://u@/d?host=one,two&port=7', ['u one:7 d', 'u two:7 d']],
])('%s leads to %s', (url, places) => {
  expect(placesOf(url)).toEqual(places);
});

test.each([
  ['postgres://u:a?b#c@h/d', { password: 'a?b#c' }],
  ['postgres://u:100%@h/d', { password: '100%' }],
  ['postgres://u:x@h/d?password=a+b%26', { password: 'a+b&' }],
  ['postgres://u@h/d?options=-c+a%3D1+-c+b%3D%2B2', { options: '-c a=1 -c b=+2' }],
  ['postgres://u@h/d?ssl=true', { sslmode: 'require' }],
])('%s gives %o', (url, keywords) => {
  expect(hostsOf(url, {})[0].keywords).toMatchObject(keywords);
});

test.each([
  ['postgres://u@h/d?sslmode=yes', '"yes" for sslmode'],
  ['postgres://u@h/d?gssencmode=require', '"require" for gssencmode'],
  ['postgres://u@h/d?requirepeer=postgres', 'does not support requirepeer'],
  ['postgres://u@h/d?connect_timeout=soon', 'must be a whole number'],
  ['postgres://u@/d?host=a,b,c&port=1,2', 'one for each host'],
  ['postgres://u@::1/d', 'square brackets'],
  ['postgres://u:hunter2/x@h/d', 'write / as %2F'],
  ['host=h password=hunter2', 'must start with postgres://'],
])('%s is refused, and no password is repeated', (url, reason) => {
  expect(() => hostsOf(url, {})).toThrow(reason);
  expect(() => hostsOf(url, {})).not.toThrow('hunter2');
});

test('the URL beats its service, which beats the variables', () => {
  const PGSERVICEFILE = join(makeFolder({ f: '[a]\nport=1\n[b]\nhost=s\ndbname=s\n' }), 'f');
  const variables = { PGSERVICEFILE, PGHOST: 'v', PGPORT: '9', PGUSER: 'v', PGDATABASE: 'v' };
  expect(placesOf('postgres:///d?service=b', variables)).toEqual(['v s:9 d']);
  expect(() => hostsOf('postgres:///d?service=c', variables)).toThrow('is not defined');
});

test('the first line of the password file that matches is used', () => {
  const file = join(makeFolder({ f: 'h:1:*:u:no\nh:*:d:u:a\\:b\n*:*:*:*:late\n' }), 'f');
  chmodSync(file, 0o600);
  expect(passwordFor(hostsOf('postgres://u@h/d', { PGPASSFILE: file })[0])).toBe('a:b');
});
