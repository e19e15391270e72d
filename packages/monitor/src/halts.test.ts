import { expect, test } from 'vitest';
import { incident, LAPTOP, PHONE } from './testing/incident.js';

function story(settings = {}) {
  const told = incident(settings);
  const ann = (type) => told.bus.notices.push({ type, mediaId: PHONE, by: 'ann' });
  return { ...told, ann };
}

test('a paused load is never stalled or given up, and has a whole timeout once it is resumed', () => {
  const { at, bus, declare, media, effects, downUntil, ann } = story({
    finishStalledAfterMs: 60_000,
  });
  declare('carve', 4);
  bus.send('carve', PHONE);
  at(130);
  expect(media().state).toBe('stalled');
  ann('pause');
  at(400);
  downUntil(410);
  at(700);
  expect(media()).toMatchObject({ state: 'loading', diagnosis: { code: 'paused' } });
  expect(effects('give-up')).toEqual([]);
  ann('resume');
  at(815);
  expect(media().state).toBe('loading');
  at(825);
  expect(media().state).toBe('stalled');
});

test('a paused load with no work left starts no later stage until it is resumed', () => {
  const { at, bus, declare, kit, effects, ann } = story();
  declare('index', 100, { mode: 'linear' });
  bus.send('load', PHONE);
  kit('load', 1).handles();
  at(1);
  ann('pause');
  at(300);
  expect(effects('start-stage')).toEqual([]);
  ann('resume');
  at(305);
  expect(effects('start-stage')).toHaveLength(1);
});

test('a stopped load ends although another maker’s process times out on it afterwards', () => {
  const { at, foreign, media, timeline, ann } = story();
  foreign('Loader', 1).begins();
  at(1);
  ann('stop');
  at(60);
  expect(media().diagnosis).toMatchObject({ code: 'stopping' });
  at(130);
  expect(media()).toMatchObject({ state: 'complete-with-errors', stoppedBy: 'ann' });
  expect(timeline()).not.toContain('stalled');
});

test('pausing one load hides no stall of another', () => {
  const { at, bus, declare, media, ann } = story();
  declare('carve', 4);
  bus.send('carve', PHONE);
  bus.send('carve', LAPTOP);
  at(1);
  ann('pause');
  at(130);
  expect([media().state, media(LAPTOP).state]).toEqual(['loading', 'stalled']);
});

test('without receipts, a later pass does not make up for a stop', () => {
  const { at, bus, declare, kit, media, ann } = story();
  declare('load', 1);
  bus.send('load', PHONE);
  const loader = kit('load', 1);
  loader.handles();
  ann('stop');
  at(10);
  expect(media()).toMatchObject({ state: 'complete-with-errors', pass: 1 });
  bus.send('load', PHONE);
  loader.handles();
  at(20);
  expect(media()).toMatchObject({ state: 'complete-with-errors', pass: 2 });
});
