import { expect, test } from 'vitest';
import type { EtlProcess, RegisteredEtl } from '#contract';
import { groupByEtl } from './groups.js';

test('ETLs that share a name each have their own group and processes', () => {
  const registry = ['east', 'west'].map((queue) => ({ name: 'OCR', queue, stage: 4 }));
  const process = { name: 'OCR', queue: 'west', state: 'idle', rate: 0 };
  expect(groupByEtl([process as EtlProcess], registry as RegisteredEtl[])).toMatchObject([
    { title: 'OCR (east)', registered: { queue: 'east' }, processes: [] },
    { title: 'OCR (west)', registered: { queue: 'west' }, processes: [process] },
  ]);
});
