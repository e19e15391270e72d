import { expect, test } from 'vitest';
import { incident, PHONE } from './testing/incident.js';

const linear = { mode: 'linear' } as const;

test('linear stages start in order, and equal stages together', () => {
  const { at, bus, kit, media, effects } = incident();
  const [index, thumbs] = [kit('index', 100, linear), kit('thumbs', 100, linear)];
  const report = kit('report', 200, linear);
  bus.send('load', PHONE);
  kit('load', 1).handles();
  at(10);
  index.handles();
  at(20);
  expect(effects('start-stage')).toMatchObject([{ stage: 100, queues: ['index', 'thumbs'] }]);
  thumbs.handles();
  at(30, () => report.handles());
  expect(effects('start-stage')).toMatchObject([{ stage: 100 }, { stage: 200 }]);
  expect(media()).toMatchObject({ state: 'complete', sent: 4n, received: 4n, pass: 1 });
});

test('a linear ETL for our own loads skips a load that someone else started', () => {
  const { at, foreign, kit, media, effects } = incident();
  kit('index', 100, { ...linear, ownLoadsOnly: true });
  foreign('Load', 1).says('idle', { mediaId: PHONE });
  at(130);
  expect([media().state, effects('start-stage')]).toEqual(['complete', []]);
});

test('leader after leader dies as a stage ends: one start message, one type 42', () => {
  const { at, downUntil, bus, kit, media, effects } = incident({ settleMs: 0 });
  const index = kit('index', 100, linear);
  bus.send('load', PHONE);
  kit('load', 1).handles();
  for (let second = 1; second < 20; second += 2) {
    at(second + 0.5, () => index.handles());
    downUntil(second + 1);
  }
  expect(media().state).toBe('complete');
  expect([effects('start-stage').length, effects('announce').length]).toEqual([1, 1]);
});

test('an archive retried after the end sends its children through every stage', () => {
  const { at, bus, kit, media, effects } = incident();
  const [expand, identify, index] = [
    kit('expand', 3),
    kit('identify', 2),
    kit('index', 100, linear),
  ];
  bus.send('expand', PHONE, { failures: 2 });
  expand.claims();
  at(300, () => index.handles());
  expect(media()).toMatchObject({ state: 'complete-with-errors', pass: 1 });

  bus.retryDeadLetters(PHONE);
  expand.handles('identify');
  at(310, () => index.handles());
  expect(media()).toMatchObject({ state: 'loading', pass: 2, finishedAt: null });
  identify.handles();
  at(320, () => index.handles());
  expect(media()).toMatchObject({ state: 'complete', deadLetters: 0 });
  expect(effects('start-stage')).toMatchObject([{ pass: 1 }, { pass: 2 }]);
  expect(effects('announce')).toHaveLength(2);
});

test('work that a linear stage sends to an earlier one begins a new pass', () => {
  const { at, bus, kit, media, effects } = incident();
  const [identify, stitch] = [kit('identify', 2), kit('stitch', 100, linear)];
  bus.send('identify', PHONE);
  identify.handles();
  at(10);
  stitch.handles('identify');
  at(30, () => [identify.handles(), stitch.handles()]);
  expect(media()).toMatchObject({ state: 'complete', pass: 2 });
  expect([effects('start-stage').length, effects('announce').length]).toEqual([2, 1]);
});

test('work that appears unreported in a queue reopens a finished load', () => {
  const { at, bus, kit, media } = incident();
  bus.send('identify', PHONE);
  kit('identify', 2).handles();
  at(100);
  bus.put('identify', PHONE);
  at(103);
  expect(media()).toMatchObject({ state: 'loading', pass: 2 });
});

test.each(['a linear stage', 'a handler of type 42'])(
  '%s that always makes new work stalls the load rather than loop for ever',
  (kind) => {
    const { at, bus, kit, media } = incident();
    const identify = kit('identify', 2);
    const feeder = kit('feeder', 100, kind === 'a linear stage' ? linear : {});
    if (kind !== 'a linear stage') bus.site.completionQueues.push('feeder');
    bus.send('identify', PHONE);
    at(600, () => [identify.handles(), feeder.handles('identify')]);
    expect(media()).toMatchObject({ state: 'stalled', pass: 26, diagnosis: { code: 'looping' } });
  },
);

/** A load of one file, which another maker's ETL has handled, and which is now complete. */
function finishedLoad(completionQueues: string[], workFreeQueues: string[] = []) {
  const story = incident();
  story.bus.site.completionQueues.push(...completionQueues);
  story.bus.site.workFreeQueues.push(...workFreeQueues);
  const [load, hash] = [story.foreign('Load', 1), story.foreign('Hash', 2)];
  load.reports({ sent: 1 });
  hash.reports({ received: 1 });
  load.says('idle');
  hash.says('idle');
  story.at(100);
  return { ...story, load, hash };
}

test.each([
  ['type 42, named after its queue', 'Mail', 250, ['mail']],
  ['type 42, with a name that Les cannot place', 'Notifier', 2, ['mail']],
  ['maintenance, named after its queue', 'Maintenance', 1, []],
  ['maintenance, with a name that Les cannot place', 'Janitor', 0, []],
])('another maker’s handler of %s does not reopen a load', (_, name, stage, queues) => {
  const { at, foreign, media, timeline } = finishedLoad(queues, queues);
  const handler = foreign(name, stage);
  handler.reports({ received: 1 });
  at(110, () => handler.says('ping'));
  handler.reports({ received: 2 });
  at(600);
  expect(media()).toMatchObject({ state: 'complete', received: 1n, pass: 1 });
  expect(timeline()).toEqual(['started', 'finished']);
});

test.each(['hash', 'a queue of another name'])(
  'nor does an ETL that takes both files and type 42 from %s',
  (queue) => {
    const { at, hash, media, timeline } = finishedLoad([queue]);
    hash.begins();
    at(110);
    hash.reports({ received: 2 });
    hash.says('idle');
    at(600);
    expect(media()).toMatchObject({ state: 'complete', received: 1n });
    expect(timeline()).toEqual(['started', 'finished']);
  },
);

test('files that such an ETL reports before their sender does are still counted', () => {
  const { at, load, hash, media } = finishedLoad(['hash']);
  hash.reports({ received: 2 });
  at(110);
  hash.reports({ received: 5 });
  hash.says('idle');
  load.reports({ sent: 4 });
  load.says('idle');
  at(120);
  expect(media()).toMatchObject({ state: 'complete', sent: 4n, received: 4n, pass: 2 });
});

test('a loader that takes a finished media up again reopens it, and with no new work no pass begins', () => {
  const { at, load, media, effects } = finishedLoad(['mail'], ['mail']);
  load.begins();
  at(110);
  expect(media().state).toBe('loading');
  load.says('idle');
  at(120);
  expect(media()).toMatchObject({ state: 'complete', pass: 1 });
  expect(effects('announce')).toHaveLength(1);
});
