import { describe, expect, test } from 'vitest';
import { incident, LAPTOP, PHONE } from './testing/incident.js';

describe('a stalled load', () => {
  test('names the queue that no ETL serves, and resumes when one starts', () => {
    const { at, bus, declare, kit, media, timeline } = incident();
    declare('carve', 4);
    bus.send('carve', PHONE);
    at(119);
    expect(media()).toMatchObject({ state: 'loading', diagnosis: { code: 'no-etl' } });
    at(123);
    expect(media().state).toBe('stalled');
    expect(media().diagnosis).toEqual({
      code: 'no-etl',
      text: '1 message is waiting in the queue “carve”, and no live ETL serves it: start carve.',
      action: 'start-etl',
      queue: 'carve',
    });
    kit('carve', 4).claims();
    at(124);
    expect(timeline()).toEqual(['started', 'stalled', 'resumed']);
  });

  test('waits for a linear ETL that is switched off, rather than skip it', () => {
    const { at, bus, declare, kit, media } = incident();
    declare('index', 100, { mode: 'linear' });
    bus.send('load', PHONE);
    kit('load', 1).handles();
    at(130);
    expect(media()).toMatchObject({ state: 'stalled', diagnosis: { queue: 'index' } });
  });

  test('names a paused queue', () => {
    const { at, bus, kit, media } = incident();
    kit('carve', 4).says('idle');
    bus.paused.add('carve');
    bus.send('carve', PHONE);
    at(125);
    expect(media().diagnosis).toMatchObject({ code: 'queue-paused', action: 'resume-queue' });
  });

  test('names rows that an unknown process holds', () => {
    const { at, bus, media } = incident();
    bus.send('carve', PHONE);
    bus.take('carve');
    at(125);
    expect(media().diagnosis).toMatchObject({ code: 'held-by-unknown', action: 'retry' });
  });

  test('counts the messages that are unaccounted for', () => {
    const { at, foreign, media } = incident();
    foreign('Load', 1).says('idle', { mediaId: PHONE, sent: 1200n });
    at(60);
    expect(media()).toMatchObject({ state: 'loading', diagnosis: { code: 'unaccounted' } });
    at(125);
    expect(media()).toMatchObject({ state: 'stalled', diagnosis: { action: 'finish' } });
    expect(media().diagnosis!.text).toMatch(/^1,200 messages are unaccounted for/);
  });

  test('is found when its messages reach a queue only after it was first seen quiet', () => {
    const { at, bus, foreign, media } = incident();
    foreign('Load', 1).says('idle', { mediaId: PHONE, sent: 1n });
    at(10.5);
    bus.put('carve', PHONE);
    at(140);
    expect(media()).toMatchObject({ state: 'stalled', diagnosis: { code: 'no-etl' } });
  });

  test('names another maker’s ETL that timed out; a retry of its rows ends clean', () => {
    const { at, bus, foreign, kit, media } = incident();
    bus.send('carve', PHONE);
    bus.take('carve');
    at(2);
    foreign('Carve', 4).reports({});
    at(125);
    expect(media().diagnosis).toMatchObject({ code: 'etl-timed-out', action: 'retry' });
    expect(media().diagnosis!.text).toMatch(/^Carve \(process 1\) timed out/);
    bus.releaseUnowned(PHONE);
    kit('carve', 4).handles();
    at(130);
    expect(media().state).toBe('complete');
  });

  test('ends with errors if a retry put back nothing of a dead process’s', () => {
    const { at, bus, foreign, kit, media } = incident();
    foreign('Load', 1).begins();
    bus.send('carve', PHONE);
    bus.take('carve');
    at(125);
    bus.releaseUnowned(PHONE);
    kit('carve', 4).handles();
    at(130);
    expect(media().state).toBe('complete-with-errors');
  });

  test('stays stalled through a change of leader', () => {
    const { at, bus, downUntil, timeline } = incident();
    bus.send('carve', PHONE);
    at(125);
    downUntil(130);
    at(600);
    expect(timeline()).toEqual(['started', 'stalled']);
  });

  test('may be finished anyway, which puts on record all that was left undone', () => {
    const { at, bus, declare, foreign, media, effects } = incident();
    declare('index', 100, { mode: 'linear' });
    foreign('Load', 1).reports({ sent: 3 });
    bus.put('carve', PHONE);
    at(125);
    bus.finishAnyway(PHONE, 'examiner');
    at(130);
    expect(media()).toMatchObject({
      state: 'complete-with-errors',
      deadLetters: 1,
      writtenOff: 2n,
    });
    expect(effects('omission')).toMatchObject([
      { etl: 'Load', reason: expect.stringContaining('timed out') },
      { kind: 'lost', count: 2 },
      { etl: 'index', reason: 'Stage 100 had not run when examiner finished the load.' },
    ]);
    expect(effects('announce')).toHaveLength(1);
  });

  test('is finished by Les at an unattended site, even across a change of leader', () => {
    const { at, bus, downUntil, media } = incident({ finishStalledAfterMs: 600_000 });
    bus.send('carve', PHONE);
    at(400);
    downUntil(401);
    at(715);
    expect(media().state).toBe('stalled');
    at(730);
    expect(media()).toMatchObject({ state: 'complete-with-errors', deadLetters: 1 });
  });
});

describe('a load that is getting on', () => {
  test('names the file that a process has long been on', () => {
    const { at, bus, kit, media } = incident();
    const expand = kit('expand', 3);
    bus.send('expand', PHONE);
    expand.claims('mail.zip');
    at(45.5, () => expand.says('ping'));
    expect(media().diagnosis!.text).toBe('expand (process 1) has been on mail.zip for 45 s.');
  });

  test('does not take the file of another media in the same batch for its own', () => {
    const { at, bus, kit, media } = incident();
    const expand = kit('expand', 3);
    bus.send('expand', PHONE);
    bus.send('expand', LAPTOP);
    expand.claims('mail.zip');
    const [hold] = bus.claims.values();
    hold.mediaIds.push(LAPTOP);
    bus.claims.set(bus.take('expand'), hold);
    at(45.5, () => expand.says('ping'));
    expect(media(PHONE).diagnosis.text).toBe('expand (process 1) has been on mail.zip for 45 s.');
    expect(media(LAPTOP).diagnosis.text).toBe(
      'expand (process 1) holds some of its work, but has been on a file of another media for 45 s.',
    );
  });

  test('counts the messages of higher priority ahead of it', () => {
    const { at, bus, kit, media } = incident();
    const expand = kit('expand', 3);
    bus.send('expand', PHONE);
    for (let count = 0; count < 4; count++) bus.send('expand', LAPTOP, { priority: 9 });
    expand.claims();
    at(5);
    expect(media().diagnosis).toMatchObject({
      text: 'It is behind 3 messages of higher priority in the queue “expand”.',
      action: 'raise-priority',
    });
  });

  test('names the stage that will take longest, which need not have the longest queue', () => {
    const { at, bus, kit, media } = incident();
    const [identify, carve] = [kit('identify', 2), kit('carve', 4)];
    for (let count = 0; count < 200; count++) bus.send('identify', PHONE);
    for (let count = 0; count < 50; count++) bus.send('carve', PHONE);
    at(6, () => [carve.handles(), ...Array.from({ length: 10 }, () => identify.handles())]);
    expect(media().diagnosis!.text).toMatch(/^Stage 4 \(carve\) is the bottleneck: \d+ messages/);
  });

  test('passes on why an ETL cannot get on', () => {
    const { at, bus, kit, media } = incident();
    kit('expand', 3).says('idle');
    bus.send('expand', PHONE);
    bus.site.troubles.push({ queue: 'expand', name: 'expand', trouble: 'no space left on device' });
    at(5);
    expect(media().diagnosis!.text).toBe('expand cannot get on: no space left on device');
  });

  test('does not stall while a message backs off, unless no try follows', () => {
    const { at, bus, kit, media } = incident();
    kit('lookup', 3).says('idle');
    bus.send('lookup', PHONE);
    bus.site.postponed = [
      { mediaId: PHONE, queue: 'lookup', count: 1, blocked: false, reason: '503' },
    ];
    at(300);
    expect(media()).toMatchObject({ state: 'loading', diagnosis: { code: 'backing-off' } });
    bus.site.postponed = [];
    at(310);
    expect(media().state).toBe('loading');
    at(430);
    expect(media().state).toBe('stalled');
  });

  test('says who has it, and then that it is settling', () => {
    const { at, foreign, media } = incident({ settleMs: 10_000 });
    const load = foreign('Load', 1);
    load.reports({});
    at(5);
    expect(media().diagnosis).toMatchObject({ code: 'working', text: 'In the hands of Load.' });
    load.says('idle');
    at(10);
    expect(media().diagnosis!.code).toBe('settling');
  });
});
