import fc from 'fast-check';
import { expect, test } from 'vitest';
import { NIL_GUID, statusMessage } from '#codec';
import { createState, step, type OrderedStatus, type Settings } from './index.js';
import { LAPTOP, PHONE, SETTINGS } from './testing/incident.js';
import { needsOlderRows } from './testing/model-leader.js';

const count = fc.oneof(fc.constant(0n), fc.bigInt(0n, 50n), fc.constant(2n ** 64n - 1n));
const message = fc
  .record({
    signal: fc.constantFrom(
      'new',
      'ping',
      'idle',
      'progress',
      'progress',
      'verbose-on',
      'verbose-off',
    ),
    etlId: fc.constantFrom('carve', 'expand'),
    pid: fc.constantFrom(1, 2),
    mediaId: fc.constantFrom(PHONE, LAPTOP, NIL_GUID),
    stage: fc.constantFrom(0, 3, 4),
    sent: count,
    received: count,
  })
  .map((fields) => statusMessage({ ...fields, name: fields.etlId }));

function fold(batches: OrderedStatus[][], counts: Settings['counts'], inOrder: boolean) {
  const state = createState({ ...SETTINGS, counts });
  for (const messages of batches) {
    const caughtUp = inOrder || messages === batches.at(-1);
    step(state, { now: 0, caughtUp, messages, notices: [] });
  }
  const byKey = <T>(map: Map<string, T>, view: (value: T) => unknown) =>
    Object.fromEntries([...map].map(([key, value]) => [key, view(value)]));
  return {
    verbose: state.verbose,
    processes: byKey(state.processes, ({ state, name, stage, sent, received, runs }) => [
      state,
      name,
      stage,
      sent,
      received,
      runs.at(-1)?.mediaId,
    ]),
    media: byKey(state.media, ({ state, sent, received, tallies }) => [
      state,
      sent,
      received,
      byKey(tallies, (tally) => [tally.sent, tally.received]),
    ]),
  };
}

test.each(['total', 'delta'] as const)(
  'batches in any order come to the same as one message at a time, with %s counts',
  (counts) => {
    const entries = fc.array(fc.record({ message, rank: fc.nat(), endsBatch: fc.boolean() }), {
      maxLength: 60,
      size: 'max',
    });
    const property = fc.property(entries, (entries) => {
      const written = entries.map((entry, index) => ({
        ...entry,
        order: [index + 1, 0, 0] as const,
      }));
      // The bus keeps no order, except that counts with no media are read last.
      const read = written.toSorted(
        (a, b) => Number(needsOlderRows(a)) - Number(needsOlderRows(b)) || a.rank - b.rank,
      );
      const batches: OrderedStatus[][] = [[]];
      for (const heard of read) {
        batches.at(-1)!.push(heard);
        if (heard.endsBatch) batches.push([]);
      }
      const oneByOne = written.map((heard) => [heard]);
      expect(fold(batches, counts, false)).toEqual(fold(oneByOne, counts, true));
    });
    fc.assert(property, { seed: 42, numRuns: 500 });
  },
);
