import { expect, test } from 'vitest';
import { processKey } from './index.js';
import { incident, LAPTOP, PHONE } from './testing/incident.js';

const newestFirst = { read: <T>(unread: T[]) => unread.slice(-1) };

test('a busy process that falls silent is timed out, and any newer message revives it', () => {
  const { at, foreign, effects } = incident();
  const carve = foreign('Carve', 4);
  carve.begins();
  at(120);
  expect(carve.state()).toBe('busy');
  at(121);
  expect(carve.state()).toBe('timed-out');
  carve.says('ping');
  at(122);
  expect(carve.state()).toBe('busy');
  expect(effects('timed-out')).toMatchObject([{ ...carve.id, mediaId: PHONE }]);
});

test('an idle process is never timed out: after a long silence it is gone', () => {
  const { at, foreign, effects } = incident();
  const carve = foreign('Carve', 4);
  carve.says('idle');
  at(600);
  expect(carve.state()).toBe('idle');
  at(800);
  expect(carve.state()).toBe('gone');
  expect(effects('timed-out')).toEqual([]);
});

test('a process that reports only every few seconds has a steady rate, until it stops', () => {
  const { at, foreign } = incident();
  const carve = foreign('Carve', 4);
  for (const report of [1, 2, 3]) {
    carve.reports({ received: report * 5 });
    at(report * 10);
  }
  expect(carve.rate()).toBeCloseTo(0.5, 1);
  at(60);
  expect(carve.rate()).toBe(0);
});

test('an ETL may have a timeout of its own, whatever the case of its name', () => {
  const { at, foreign } = incident({ etlTimeoutsMs: { carve: 300_000 } });
  const [carve, odd] = [foreign('Carve', 4), foreign('constructor', 2)];
  carve.reports({});
  odd.reports({});
  at(299);
  expect([carve.state(), odd.state()]).toEqual(['busy', 'timed-out']);
  at(301);
  expect(carve.state()).toBe('timed-out');
});

test('ten timeouts with no Les, then a slow backlog, time out nobody', () => {
  const { at, downUntil, foreign, effects } = incident();
  const [chatty, terse] = [foreign('Carve', 4), foreign('Expand', 3)];
  chatty.begins();
  terse.begins();
  at(100);
  for (let ping = 0; ping < 600; ping++) chatty.says('ping');
  terse.says('ping');
  downUntil(1300);
  at(1600, undefined, { read: (unread) => unread.slice(0, 1) });
  at(1601);
  expect([chatty.state(), terse.state()]).toEqual(['busy', 'busy']);
  expect(effects('timed-out')).toEqual([]);
});

test('time with the database down is no silence, and the silence before it still counts', () => {
  const { at, bus, foreign } = incident();
  const carve = foreign('Carve', 4);
  carve.begins();
  at(60);
  bus.now += 1000_000;
  at(1110);
  expect(carve.state()).toBe('busy');
  at(1125);
  expect(carve.state()).toBe('timed-out');
});

test('New, Ping and Idle read newest first leave it idle', () => {
  const { at, foreign } = incident();
  const carve = foreign('Carve', 4);
  carve.begins();
  carve.says('ping');
  carve.says('idle');
  at(2, undefined, newestFirst);
  at(200);
  expect(carve.state()).toBe('idle');
});

test('a bare Ping keeps the counts, the media and the stage', () => {
  const { at, foreign, media, les } = incident();
  const load = foreign('Load', 1);
  load.reports({ sent: 40 });
  at(1);
  load.says('ping');
  at(2);
  expect(media()).toMatchObject({ sent: 40n, stage: 1, state: 'loading' });
  expect(les.state.processes.get(processKey(load.id))).toMatchObject({
    name: 'Load',
    stage: 1,
    runs: [{ mediaId: PHONE }],
  });
});

test('a restart with the same ETL_ID counts from zero, and the totals add up', () => {
  const { at, foreign, media } = incident();
  foreign('Load', 1, 'same').reports({ sent: 40 });
  foreign('Load', 1, 'same').reports({ sent: 2 });
  at(1);
  expect(media().sent).toBe(42n);
});

test('every digit of a 64-bit count is kept, and percent stays below 100', () => {
  const { at, foreign, media } = incident();
  foreign('Load', 1).reports({ sent: 2n ** 64n - 1n });
  foreign('Carve', 4).reports({ received: 2n ** 64n - 2n });
  at(10);
  expect(media()).toMatchObject({ sent: 2n ** 64n - 1n, received: 2n ** 64n - 2n, percent: 99.9 });
});

test('with delta counts, other makers’ reports add up across leaders and the kit’s do not', () => {
  const { at, downUntil, foreign, kit, media } = incident({ counts: 'delta' });
  const [theirs, ours] = [foreign('Load', 1), kit('expand', 3)];
  for (const second of [1, 2, 3]) {
    theirs.reports({ sent: 10 });
    ours.reports({ received: second });
    at(second * 10);
    downUntil(second * 10 + 5);
  }
  expect(media()).toMatchObject({ sent: 30n, received: 3n });
});

test('counts that name no media go to the one that the process was on when it wrote them', () => {
  const { at, bus, foreign, media } = incident();
  const carve = foreign('Carve', 4);
  carve.begins(PHONE);
  carve.begins(LAPTOP);
  carve.begins(PHONE);
  carve.says('ping', { received: 7n });
  carve.begins(PHONE);
  bus.status = [0, 4, 2, 1, 3].map((index) => bus.status[index]!);
  at(3, undefined, { read: (unread) => unread.slice(0, 1) });
  expect([media(PHONE).received, media(LAPTOP).received]).toEqual([7n, 0n]);
});

test('messages read after the news of their sender’s exit do not bring it back', () => {
  const { at, bus, kit, effects } = incident();
  const expand = kit('expand', 3);
  expand.says('ping');
  const late = bus.status.splice(0);
  bus.notices.push({ type: 'exit', ...expand.id, crashed: false });
  at(1);
  bus.status.push(...late);
  at(200);
  expect(expand.state()).toBe('gone');
  expect(effects('timed-out')).toEqual([]);
});

test('Dump and Verbose create no ETL and no media, and the newest Verbose wins', () => {
  const { at, foreign, les, effects } = incident();
  const admin = foreign('', 0);
  admin.says('dump');
  admin.says('verbose-off');
  admin.says('verbose-on');
  at(2, undefined, newestFirst);
  expect(effects('dump')).toHaveLength(1);
  expect([les.state.verbose, les.state.processes.size, les.state.media.size]).toEqual([true, 0, 0]);
});
