import { expect, test } from 'vitest';
import { createState, newRecord, proofsWanted, restoreMedia, step } from './index.js';
import { incident, LAPTOP, PHONE, SETTINGS } from './testing/incident.js';

test('a load is complete once it has been quiet for the settle time, and not before', () => {
  const { at, bus, kit, media, effects } = incident();
  const [load, identify] = [kit('load', 1), kit('identify', 2)];
  bus.send('load', PHONE);
  load.handles('identify');
  at(10);
  expect(media()).toMatchObject({ state: 'loading', percent: 50 });
  identify.handles();
  at(12);
  expect(media()).toMatchObject({ state: 'loading', percent: 99.9 });
  at(13);
  expect(media()).toMatchObject({ state: 'complete', percent: 100, diagnosis: null });
  at(300);
  expect(effects('announce')).toHaveLength(1);
});

test('Sent equals Received while an archive is still being opened', () => {
  const { at, foreign, media } = incident();
  const [load, expand] = [foreign('Load', 1), foreign('Expand', 3)];
  load.reports({ sent: 1 });
  load.says('idle');
  expand.reports({ received: 1 });
  at(600, () => expand.says('ping'));
  expect(media()).toMatchObject({ state: 'loading', sent: 1n, received: 1n });
  expect(media().estimate.etaSeconds).toBeNull();
  expand.says('idle');
  at(605);
  expect(media().state).toBe('complete');
});

test('work that nobody reported as sent still holds the load', () => {
  const { at, bus, foreign, media } = incident();
  const load = foreign('Load', 1);
  load.begins();
  bus.put('a queue made a moment ago', PHONE);
  load.says('idle');
  at(60, undefined, { slowSurvey: true });
  expect(media().state).toBe('loading');
});

test.each([
  ['names the media', { mediaId: PHONE }],
  ['names no media', {}],
])('an unread message that %s holds the load', (_, fields) => {
  const { at, foreign, media } = incident();
  const load = foreign('Load', 1);
  load.begins();
  load.says('idle');
  at(1);
  load.says('ping', fields);
  at(60, undefined, { read: () => [] });
  expect(media().state).toBe('loading');
});

test('a snapshot taken before new work arrived proves nothing', () => {
  const { at, bus, foreign, media } = incident({ settleMs: 0 });
  const load = foreign('Load', 1);
  load.begins();
  load.says('idle');
  at(1, undefined, { slowProof: true });
  load.begins();
  bus.put('identify', PHONE);
  load.says('idle');
  at(60);
  expect(media().state).toBe('loading');
});

test('a leader that has not read the registry finishes nothing', () => {
  const state = createState({ ...SETTINGS, settleMs: 0 });
  state.media.set(
    PHONE,
    restoreMedia({ ...newRecord(PHONE, 0), state: 'loading', sent: 1n, received: 1n }, [], 0),
  );
  const proof = { requests: proofsWanted(state), at: 1, work: [], unreadMedia: [], unreadEtls: [] };
  const input = { now: 2, caughtUp: true, messages: [], notices: [], proof };
  step(state, input);
  expect(state.media.get(PHONE)!.state).toBe('loading');
  step(state, { ...input, site: { ...state.site } });
  expect(state.media.get(PHONE)!.state).toBe('complete');
});

test('the third timeout makes a dead letter, and the load ends with errors', () => {
  const { at, bus, kit, media } = incident();
  bus.send('expand', PHONE);
  for (const attempt of [1, 2, 3]) {
    kit('expand', 3).claims('bomb.zip');
    at(attempt * 130);
  }
  expect(media()).toMatchObject({ state: 'complete-with-errors', deadLetters: 1 });
});

test('messages wait ten timeouts behind a busy ETL, and nothing is timed out or stalled', () => {
  const { at, bus, kit, media, timeline } = incident();
  const expand = kit('expand', 3);
  bus.send('expand', PHONE);
  bus.send('expand', LAPTOP);
  expand.claims();
  at(1200, () => expand.says('ping'));
  expand.finishes();
  expand.handles();
  at(1205);
  expect([media(PHONE).state, media(LAPTOP).state]).toEqual(['complete', 'complete']);
  expect(timeline()).toEqual(['started', 'started', 'finished', 'finished']);
});

test('nor behind an ETL of another maker that has never given its name', () => {
  const { at, bus, foreign, timeline } = incident();
  const expand = foreign('Expand', 3);
  bus.send('expand', PHONE);
  bus.send('expand', LAPTOP);
  bus.take('expand');
  expand.begins();
  at(1200, () => expand.says('ping'));
  expect(timeline()).toEqual(['started', 'started']);
});

test('another maker’s loader dies halfway, and all that it sent gets done', () => {
  const { at, bus, foreign, kit, media } = incident();
  bus.put('identify', PHONE);
  foreign('Load', 1).reports({ sent: 1 });
  kit('identify', 2).handles();
  at(3600);
  expect(media()).toMatchObject({ state: 'stalled', sent: 1n, received: 1n });
});

test('a claim whose owner never spoke comes back', () => {
  const { at, bus, kit } = incident();
  bus.send('expand', PHONE);
  kit('expand', 3).claims();
  at(120);
  expect(bus.rows).toMatchObject([{ held: true }]);
  at(121);
  expect(bus.rows).toMatchObject([{ held: false, failures: 1 }]);
});

test('a retried status message must be read again before its load is called clean', () => {
  const { at, bus, kit, media, effects } = incident();
  bus.send('load', PHONE);
  kit('load', 1).handles();
  bus.notices.push({ type: 'books', mediaId: PHONE, problems: 1 });
  at(5);
  bus.notices.push({ type: 'books', mediaId: PHONE, problems: -1 });
  at(5.5);
  expect(media().state).toBe('loading');
  bus.notices.push({ type: 'books', mediaId: PHONE, problems: 1 });
  at(10);
  expect(media().state).toBe('complete-with-errors');
  expect(effects('announce')).toHaveLength(1);
});

test('more Received than Sent is allowed from other makers, and reported among our own', () => {
  const theirs = incident();
  const carve = theirs.foreign('Carve', 4);
  carve.reports({ received: 5 });
  carve.says('idle');
  theirs.at(125);
  expect(theirs.timeline()).toEqual(['started', 'finished']);

  const ours = incident();
  ours.bus.put('carve', PHONE);
  ours.kit('carve', 4).handles();
  ours.at(5);
  expect(ours.timeline()).toEqual(['started', 'overdrawn', 'finished']);
});

test('a deleted media stays deleted, whatever is said of it', () => {
  const { at, bus, foreign, media } = incident();
  bus.notices.push({ type: 'deleted', mediaId: PHONE });
  at(100);
  foreign('Load', 1).reports({ sent: 3 });
  at(400);
  expect(media()).toMatchObject({ state: 'deleted', sent: 0n });
});
