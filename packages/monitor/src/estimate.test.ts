import { expect, test } from 'vitest';
import { incident, PHONE } from './testing/incident.js';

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
