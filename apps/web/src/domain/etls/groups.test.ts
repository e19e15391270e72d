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

test('a process with no name is shown under the only ETL of its stage', () => {
  const etl = (name, stage) => ({ name, queue: name, stage }) as RegisteredEtl;
  const nameless = (stage) => ({ name: '', stage, state: 'idle', rate: 0 }) as EtlProcess;
  const groups = groupByEtl([nameless(5), nameless(6)], [etl('a', 5), etl('b', 6), etl('c', 6)]);
  expect(groups.map(({ title, counts }) => [title, counts.idle])).toEqual([
    ['a', 1],
    ['Not yet named', 1],
    ['b', 0],
    ['c', 0],
  ]);
});
