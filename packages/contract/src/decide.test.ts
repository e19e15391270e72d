import fc from 'fast-check';
import { expect, test } from 'vitest';
import { matchesGlob } from '#base';
import { decide, routes, type Role, type Rule } from './index.js';

function standing(role: Role, ...rules: Partial<Rule>[]) {
  const blank = { id: 'id', user: 'someone', group: null, action: '*', queue: null, task: null };
  return { role, readOnly: false, rules: rules.map((rule) => ({ ...blank, ...rule }) as Rule) };
}

test('a pattern means what the same regular expression does', () => {
  const from = (letters: string) => fc.string({ unit: fc.constantFrom(...letters), maxLength: 7 });
  fc.assert(
    fc.property(from('aB*?'), from('Ab*\n'), (pattern, text) => {
      const naive = new RegExp(`^${pattern.replaceAll('*', '.*').replaceAll('?', '.')}$`, 'is');
      return matchesGlob(pattern, text) === naive.test(text);
    }),
    { seed: 1, numRuns: 3000 },
  );
});

test('a rule that denies beats the role and any rule that allows, in either order', () => {
  const rules = [{ effect: 'allow' }, { effect: 'deny', action: 'media.*' }] as const;
  for (const order of [rules, rules.toReversed()])
    expect(decide(standing('administrator', ...order), routes.startLoad, 'every').allowed).toBe(
      false,
    );
});

test('denying one queue stops what may reach any, and nothing that concerns no queue', () => {
  const operator = standing('operator', { effect: 'deny', queue: 'sealed*' });
  const reaches = [['carve'], ['carve', 'Sealed-1'], 'every', 'some'] as const;
  expect(reaches.map((reach) => decide(operator, routes.retryDeadLetters, reach).allowed)).toEqual([
    true,
    false,
    false,
    true,
  ]);
  expect(decide(operator, routes.startLoad, 'every').allowed).toBe(true);
  expect(decide(operator, routes.startMaintenance, ['delete-media']).allowed).toBe(true);
});

test('allowing one queue allows neither another, nor all, nor what concerns no queue', () => {
  const viewer = standing('viewer', { effect: 'allow', queue: 'carve' });
  const reaches = [['carve'], ['carve', 'exif'], 'every', 'some'] as const;
  expect(reaches.map((reach) => decide(viewer, routes.retryDeadLetters, reach).allowed)).toEqual([
    true,
    false,
    false,
    true,
  ]);
  expect(decide(viewer, routes.startLoad, 'some').allowed).toBe(false);
  expect(decide(viewer, routes.startMaintenance, ['delete-media']).allowed).toBe(false);
});

test.each([{ action: 'maintenance.delete-depots' }, { action: 'maintenance.*', task: 'delete-*' }])(
  '"Reclaim space" is stopped by a rule that denies one of its steps: %o',
  (rule) => {
    const operator = standing('operator', { effect: 'deny', ...rule });
    expect(decide(operator, routes.startMaintenance, ['reclaim-space']).allowed).toBe(false);
    expect(decide(operator, routes.startMaintenance, ['optimize-database']).allowed).toBe(true);
  },
);

test('no rule grants the management of access, and none stops signing out', () => {
  expect(
    decide(standing('operator', { effect: 'allow' }), routes.createUser, 'every').allowed,
  ).toBe(false);
  expect(decide(standing('viewer', { effect: 'deny' }), routes.signOut, 'every').allowed).toBe(
    true,
  );
});
