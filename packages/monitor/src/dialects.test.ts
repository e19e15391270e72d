import { describe, expect, test } from 'vitest';
import { incident, LAPTOP, PHONE } from './testing/incident.js';

const NOW = Date.UTC(2026, 0, 1);
const TABLET = 'aaaaaaaa-0000-4000-8000-000000000003';

/** A loader of running totals has sent this many, and gone idle. */
function sent(count: number, settings = {}) {
  const story = incident({ counts: 'auto', ...settings });
  const loads = (mediaId, files) => {
    const load = story.foreign('Load', 1);
    load.reports({ sent: files }, mediaId);
    load.says('idle');
  };
  loads(PHONE, count);
  return { ...story, loads };
}

/** A number is a report of Received, and a word is a signal. */
function speaks(process, script, mediaId = PHONE) {
  for (const item of [...script, 'idle']) {
    if (typeof item === 'number') process.reports({ received: item }, mediaId);
    else process.says(item, { mediaId });
  }
}

describe('with counts left to Les', () => {
  test.each([
    ['running totals', [3, 3, 7, 12]],
    ['increments', [5, 3, 4]],
    ['increments that often fall', [3, 1, 4, 1, 3]],
    ['totals that start again at New', ['new', 2, 5, 'new', 4, 7]],
    ['totals that start again with no word', [4, 8, 1, 4]],
  ])('%s balance the books', (_, script) => {
    const { at, foreign, media } = sent(12);
    speaks(foreign('Hasher', 2), script);
    at(10);
    expect(media()).toMatchObject({ state: 'complete', received: 12n, byQueues: false });
  });

  test('a way that was borne out is used for the ETL’s later processes, by a later leader', () => {
    const { at, downUntil, foreign, loads, media } = sent(12);
    speaks(foreign('Hasher', 2), [5, 3, 4]);
    at(10);
    downUntil(20);
    loads(LAPTOP, 3);
    speaks(foreign('Hasher', 2), [1, 1, 1], LAPTOP);
    at(30);
    expect(media(LAPTOP)).toMatchObject({ state: 'complete', received: 3n });
  });

  test('reports that could be increments or a loss stall the load, unless a setting says which', () => {
    const [untold, told] = [sent(3), sent(3, { countsByEtl: { hasher: 'delta' } })];
    for (const { at, foreign } of [untold, told]) {
      speaks(foreign('Hasher', 2), [1, 1, 1]);
      at(130);
    }
    expect(untold.media()).toMatchObject({
      state: 'stalled',
      diagnosis: {
        code: 'counts-unclear',
        text: expect.stringContaining('If Hasher reports increments'),
      },
    });
    expect(told.media().state).toBe('complete');
  });

  test('a total over a process’s life gives each media its share, and hides no loss', () => {
    const { at, foreign, loads, media } = sent(50);
    const hasher = foreign('Hasher', 2);
    speaks(hasher, ['new', 50]);
    for (const [mediaId, before] of [
      [LAPTOP, 50],
      [TABLET, 53],
    ] as const) {
      loads(mediaId, 3);
      hasher.says('new', { mediaId, received: BigInt(before) });
      speaks(hasher, [mediaId === LAPTOP ? 53 : 55], mediaId);
    }
    at(130);
    expect(media(LAPTOP)).toMatchObject({ state: 'complete', received: 3n });
    expect(media(TABLET)).toMatchObject({ state: 'stalled', received: 2n });
  });

  test.each([
    ['zeros', 0n],
    ['Unix time', BigInt(NOW / 1000)],
    ['Unix time in milliseconds', BigInt(NOW)],
    ['FILETIME', (BigInt(NOW) + 11_644_473_600_000n) * 10_000n],
  ])(
    '%s leave progress and the end to the queues, which must be quiet for a timeout',
    (_, figure) => {
      const { at, bus, foreign, media } = incident({ counts: 'auto' });
      const start = bus.now;
      const later = (seconds) => at((NOW - start) / 1000 + seconds);
      bus.now = NOW;
      const hasher = foreign('Hasher', 2);
      for (let n = 0; n < 4; n++) bus.put('hasher', PHONE);
      later(2);
      bus.remove(bus.take('hasher'));
      hasher.reports({ sent: figure, received: figure });
      later(5);
      expect(media()).toMatchObject({ state: 'loading', sent: 0n, percent: 25 });
      while (bus.rows[0]) bus.remove(bus.rows[0]);
      hasher.says('idle');
      later(120);
      expect(media().state).toBe('loading');
      later(130);
      expect(media()).toMatchObject({ state: 'complete', grounds: { basis: 'queues' } });
    },
  );
});

test('a loader that feeds two media by turns holds both, and leaves both stalled if it dies', () => {
  const { at, foreign, media } = incident();
  const [load, hasher] = [foreign('Load', 1), foreign('Hasher', 2)];
  for (const mediaId of [PHONE, LAPTOP]) {
    load.reports({ sent: 1 }, mediaId);
    speaks(hasher, [1], mediaId);
  }
  at(100, () => load.says('ping'));
  expect(media().state).toBe('loading');
  at(230);
  expect([media().state, media(LAPTOP).state]).toEqual(['stalled', 'stalled']);
});

test('Received before any Sent waits for the sender, and type 42 goes once', () => {
  const { at, foreign, media, effects } = incident();
  speaks(foreign('Hasher', 2), [2]);
  at(60);
  const load = foreign('Load', 1);
  load.reports({ sent: 2 });
  load.says('idle');
  at(70);
  expect([media().state, effects('announce').length]).toEqual(['complete', 1]);
});

test('files that a queue for type 42 is sent count, and its type 42 does not', () => {
  const { at, bus, foreign, media } = sent(3);
  bus.site.completionQueues.push('mail');
  bus.site.workFreeQueues.push('mail');
  const mail = foreign('Mail', 9);
  speaks(mail, [3]);
  at(10);
  speaks(mail, [4]);
  at(20);
  expect(media()).toMatchObject({ state: 'complete', received: 3n, pass: 1 });
});

test('one ETL’s surplus does not make up for another’s loss', () => {
  const { at, bus, declare, foreign, media } = sent(6);
  declare('hasher', 2);
  for (let n = 0; n < 3; n++) bus.put('hasher', PHONE);
  at(2);
  bus.rows = [];
  speaks(foreign('Hasher', 2), [2]);
  speaks(foreign('Thumbnail', 3), [4]);
  at(130);
  expect(media()).toMatchObject({
    state: 'stalled',
    diagnosis: { code: 'unaccounted', queue: 'hasher' },
  });
});

test.each([
  ['a bystander has no counts', 3, (story) => speaks(story.foreign('', 7), ['new', 'ping'])],
  [
    'its process is new and has counted nothing yet',
    0,
    (story) => speaks(story.foreign('Other', 3), [5]),
  ],
])(
  'an ETL that is known to count cannot lose messages unseen when %s',
  (_, received, meanwhile) => {
    const story = sent(1);
    const { at, bus, declare, foreign, loads, media } = story;
    declare('hasher', 2);
    speaks(foreign('Hasher', 2), [1]);
    at(10);
    loads(PHONE, 5);
    for (let n = 0; n < 5; n++) bus.put('hasher', PHONE);
    at(12);
    bus.rows = [];
    speaks(foreign('Hasher', 2), ['new', received]);
    meanwhile(story);
    at(140);
    expect(media()).toMatchObject({ state: 'stalled', diagnosis: { code: 'unaccounted' } });
  },
);

test('books that balance on fewer messages than one queue was seen to hold do not end the load', () => {
  const { at, bus, foreign, media } = sent(5);
  for (let n = 0; n < 10; n++) bus.put('work', PHONE);
  at(2);
  bus.rows = [];
  speaks(foreign('Hasher', 2), [5]);
  at(130);
  expect(media()).toMatchObject({ state: 'stalled', diagnosis: { queue: 'work' } });
});

test.each([
  ['an unchanged report', (hasher) => hasher.reports({ received: 1 }), 'complete'],
  ['a Ping', (hasher) => hasher.says('ping'), 'loading'],
])('%s on a timer keeps its process alive, and only a Ping holds the load', (_, repeat, state) => {
  const { at, foreign, media, effects } = sent(1);
  const hasher = foreign('Hasher', 2);
  hasher.reports({ received: 1 });
  for (let second = 10; second < 400; second += 10) {
    at(second);
    repeat(hasher);
  }
  expect([media().state, effects('timed-out')]).toEqual([state, []]);
});

test('an ETL that says only New and Ping while it drains its queue is not absent', () => {
  const { at, bus, declare, foreign, media } = sent(3);
  declare('hasher', 2);
  for (let n = 0; n < 3; n++) bus.put('hasher', PHONE);
  const hasher = foreign('', 2);
  hasher.begins();
  at(5);
  const codes = new Set();
  at(300, () => [hasher.says('ping'), codes.add(media().diagnosis.code)]);
  expect([...codes]).toEqual(['bottleneck']);
});

test('a deleted media comes back with new work in a queue, and not with late reports', () => {
  const { at, bus, foreign, media } = sent(1);
  bus.notices.push({ type: 'deleted', mediaId: PHONE, erasing: true });
  bus.put('hasher', PHONE);
  at(10);
  bus.rows = [];
  bus.notices.push({ type: 'deleted', mediaId: PHONE });
  speaks(foreign('Hasher', 2), [1]);
  at(20);
  expect(media().state).toBe('deleted');
  bus.put('hasher', PHONE);
  at(30);
  expect(media()).toMatchObject({ state: 'loading', sent: 0n });
});

test.each([
  ['commits after an Idle that came later', [[[11, 0, 1], 'idle']], [[[10, 0, 2], 'new']]],
  [
    'follows a report and an Idle within a savepoint',
    [],
    [
      [[11, 0, 1], 'progress'],
      [[11, 1, 2], 'idle'],
      [[10, 2, 3], 'new'],
    ],
  ],
  [
    'follows an Idle that a savepoint numbered later',
    [],
    [
      [[11, 0, 1], 'idle'],
      [[10, 1, 2], 'new'],
    ],
  ],
])('a New that %s holds the load for a timeout', (_, first, second) => {
  const { at, bus, foreign, media } = sent(1);
  const hasher = foreign('Hasher', 2);
  hasher.reports({ received: 1 });
  for (const [index, batch] of [[], first, second].entries()) {
    for (const [order, signal] of batch) {
      hasher.says(signal, { mediaId: PHONE });
      bus.status.at(-1).order = order;
    }
    at(0.5 + index / 2);
  }
  at(100);
  expect([hasher.state(), media().state]).toEqual(['idle', 'loading']);
  at(130);
  expect(media().state).toBe('complete');
});

test('an observer takes a load up again when a later stage starts', () => {
  const { at, foreign, media } = sent(1, { observing: true });
  speaks(foreign('Hasher', 2), [1]);
  at(10);
  expect(media().state).toBe('complete');
  foreign('Report', 200).begins();
  at(11);
  expect(media().state).toBe('loading');
});

test('work for an ETL that is outside its hours waits without a stall', () => {
  const { at, bus, media } = sent(1);
  bus.site.offHours = [{ queue: 'ocr', text: 'OCR resumes at 22:00.' }];
  bus.put('ocr', PHONE);
  at(600);
  expect(media()).toMatchObject({ state: 'loading', diagnosis: { code: 'off-hours' } });
});

test('a loader that died while repeating itself still stalls its load under the next leader', () => {
  const { at, downUntil, foreign, media } = incident({ etlTimeoutMs: 3000 });
  const load = foreign('Load', 1);
  load.reports({ sent: 1 });
  speaks(foreign('Hasher', 2), [1]);
  at(2, () => load.reports({ sent: 1 }));
  at(4.5);
  downUntil(10);
  at(30);
  expect(media()).toMatchObject({ state: 'stalled', diagnosis: { code: 'etl-timed-out' } });
});

test('totals over a process’s life that are read out of order prove nothing', () => {
  const { at, foreign, loads, media } = sent(2, { countsByEtl: { hasher: 'lifetime' } });
  loads(LAPTOP, 3);
  at(0.5);
  const hasher = foreign('Hasher', 2);
  hasher.reports({ received: 2 }, PHONE);
  hasher.reports({ received: 5 }, LAPTOP);
  hasher.says('idle');
  at(1, undefined, { read: (unread) => unread.slice(1) });
  at(300);
  expect(media(LAPTOP)).toMatchObject({ state: 'complete', grounds: { basis: 'queues' } });
  expect(media()).toMatchObject({ state: 'stalled', diagnosis: { code: 'counts-unclear' } });
});
