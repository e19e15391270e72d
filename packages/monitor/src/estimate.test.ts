import { expect, test } from 'vitest';
import { incident, LAPTOP, PHONE } from './testing/incident.js';

test('the time left of a steady load is within 15% from a quarter of the way onward', () => {
  const { at, bus, kit, media } = incident();
  const [first, second] = [kit('first', 2), kit('second', 3)];
  for (let file = 0; file < 400; file++) bus.send('first', PHONE);
  const said = [];
  let now = 0;
  while (++now < 1000) {
    at(now, () => {
      first.handles('second');
      first.handles('second');
      second.handles();
    });
    if (media().state === 'complete') break;
    said.push({ at: now, seconds: media().estimate.etaSeconds });
  }
  const judged = said.filter(({ at }) => at >= now / 4 && at <= now - 20);
  expect(judged.length).toBeGreaterThan(100);
  for (const { at, seconds } of judged)
    expect(Math.abs(seconds - (now - at)) / (now - at)).toBeLessThan(0.15);
});

/** Forty files at two a second, and then a linear stage, which has just been claimed. */
function untilLinearStage() {
  const story = incident();
  const { at, bus, kit, media } = story;
  const [identify, index] = [kit('identify', 2), kit('index', 100, { mode: 'linear' })];
  for (let file = 0; file < 40; file++) bus.send('identify', PHONE);
  at(10, () => identify.handles());
  const before = media().estimate;
  at(25, () => identify.handles());
  index.claims();
  return { ...story, index, before };
}

test('an estimate says when it leaves out a linear stage', () => {
  const { before } = untilLinearStage();
  expect(before.etaIsPartial).toBe(true);
  // Twenty files, and two quiet spells of 2 s.
  expect(Math.abs(before.etaSeconds - 14)).toBeLessThan(1);
});

test('a linear stage is not judged by the pace of the stages before it', () => {
  const { at, index, media } = untilLinearStage();
  for (let second = 26; second < 40; second++) {
    at(second, () => index.says('ping'));
    expect(media().estimate.etaSeconds).toBeNull();
  }
});

test('a linear stage that says how far it has come gives the time left', () => {
  const { at, bus, index, media } = untilLinearStage();
  const [hold] = bus.claims.values();
  at(55, () => {
    hold.fraction += 0.005;
    index.says('ping');
  });
  expect(media().estimate.etaIsPartial).toBe(false);
  expect(Math.abs(media().estimate.etaSeconds - 72)).toBeLessThan(2);
});

test('a wait for an ETL does not count against the pace, whether or not it was a stall', () => {
  for (const wait of [60, 300]) {
    const { at, bus, kit, media } = incident();
    const identify = kit('identify', 2);
    for (let file = 0; file < 200; file++) bus.send('identify', PHONE);
    at(20, () => identify.handles());
    at(20 + wait);
    at(25 + wait, () => identify.handles());
    // 150 files at two a second, and a quiet spell.
    expect(Math.abs(media().estimate.etaSeconds - 77), `${wait} s`).toBeLessThan(10);
  }
});

test('an earlier load tells how long a linear stage will take, also to the next leader', () => {
  const { at, bus, downUntil, kit, media } = incident();
  const [identify, index] = [kit('identify', 2), kit('index', 100, { mode: 'linear' })];
  for (let file = 0; file < 20; file++) bus.send('identify', PHONE);
  let now = 0;
  at((now += 0.5));
  while (media().linearStage !== 100) at((now += 0.5), () => identify.handles());
  index.claims();
  at(now + 30, () => index.says('ping'));
  index.finishes();
  at(90);
  downUntil(100);

  for (let file = 0; file < 40; file++) bus.send('identify', LAPTOP);
  at(110, () => identify.handles());
  // Twenty files, twice the 30 s, and two quiet spells.
  expect(media(LAPTOP).estimate.etaIsPartial).toBe(false);
  expect(Math.abs(media(LAPTOP).estimate.etaSeconds - 74)).toBeLessThan(5);
});

test('a load that waits behind another of the same priority says so', () => {
  const { at, bus, kit, media } = incident();
  const load = kit('load', 1);
  for (const mediaId of [PHONE, LAPTOP]) bus.send('load', mediaId);
  load.claims();
  at(5, () => load.says('ping'));
  expect(media(LAPTOP).diagnosis).toMatchObject({ code: 'behind-load', action: 'raise-priority' });
});
