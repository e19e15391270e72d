import { randomUUID } from 'node:crypto';
import { beforeAll, describe, expect, test } from 'vitest';
import { send } from '#bus';
import { fileMessage } from '../../../test/messages.js';
import {
  eventually,
  startTestEtl,
  startTestServer,
  type TestServer,
} from '../../../test/server.js';
import { BlockedError } from './faults.js';

let les: TestServer;
let lastType = 1000;
beforeAll(async () => {
  les = await startTestServer();
});

/** Starts an ETL, and a load of files whose lengths count up from 0. */
async function loadWith(definition, files: number, settings = {}) {
  const fileType = ++lastType;
  const name = `etl-${fileType}`;
  await les.api(`/queue-settings/${name}`, { retryAfterMs: 1, ...settings }, 'PUT');
  await startTestEtl(les.bus, {
    name,
    queue: name,
    stage: 2,
    fileTypes: [fileType],
    ...definition,
  });
  const mediaId = randomUUID();
  const outgoing = Array.from({ length: files }, (_, n) => ({
    message: fileMessage({ mediaId, fileType, length: BigInt(n) }),
  }));
  await les.bus.db.transaction((sql) => send(les.bus, sql, outgoing));
  return { name, media: `/media/${mediaId}` };
}

function noSpace(): never {
  throw Object.assign(new Error('no space left on device'), { code: 'ENOSPC' });
}

test("a dead letter keeps each try's error, with its stack and causes", async () => {
  function parseHeader(attempt: number): never {
    const cause = new RangeError('bad \0 byte');
    throw new Error(`try ${attempt} ${'long '.repeat(5000)}`, { cause });
  }
  const { name, media } = await loadWith({ handle: ({ attempt }) => parseHeader(attempt) }, 1);
  await les.shows(media, { deadLetters: 1 });
  const { items } = await les.api(`/dead-letters?queue=${name}`);
  const { errors } = await les.api(`/dead-letters/${items[0].id}`);
  expect(errors).toMatchObject(
    [1, 2, 3].map((n) => ({
      try: n,
      message: expect.stringMatching(`^try ${n} long`),
      stack: expect.stringMatching(/at parseHeader .*Caused by: RangeError: bad \uFFFD byte/s),
    })),
  );
});

describe.concurrent('a blocked message', () => {
  test('stalls its load once, costs no try, and lets the others go on', async () => {
    const attempts = [];
    const { media } = await loadWith(
      {
        handle({ message, attempt }) {
          if (message.length === 0n && attempts.push(attempt) < 3)
            throw new BlockedError('No drive.');
        },
      },
      3,
      { tries: 1 },
    );
    const diagnosis = { code: 'blocked', text: 'No drive.', action: 'finish' };
    await les.shows(media, { state: 'stalled', received: '2', diagnosis });
    await les.shows(media, { state: 'complete', received: '3' });
    expect(attempts).toEqual([1, 1, 1]);
    const { items } = await les.api(`${media}/timeline`);
    expect(items.filter(({ kind }) => kind === 'stalled')).toHaveLength(1);
  });

  test('becomes a dead letter if the load is finished anyway during a try', async () => {
    let tries = 0;
    let endTry;
    const { media } = await loadWith(
      {
        async handle() {
          if (++tries === 2) await new Promise((resolve) => (endTry = resolve));
          throw new BlockedError('No drive.');
        },
      },
      1,
    );
    await eventually(() => [tries], [2]);
    await les.shows(media, { state: 'stalled' });
    await les.api(`${media}/finish`, undefined, 'POST');
    endTry();
    await les.shows(media, { state: 'complete-with-errors', deadLetters: 1 });
  });
});

describe.concurrent('a message that fails', () => {
  test('waits for its next try while the others go on, and the load says so', async () => {
    let tries = 0;
    const handle = ({ message }) => {
      if (message.length === 0n) throw new Error(`503 on try ${++tries}`);
    };
    const { media } = await loadWith({ handle }, 3, { retryAfterMs: 3_600_000 });
    const diagnosis = { code: 'backing-off', text: expect.stringContaining('503 on try 1') };
    await les.shows(media, { state: 'loading', received: '2', diagnosis });
    expect(tries).toBe(1);
  });

  test('in its write is the only dead letter of its batch, with one try', async () => {
    const handle = ({ message, write }) =>
      write((sql) => sql.query('SELECT 1 / $1::integer', [message.length - 17n]));
    const { media } = await loadWith({ handle }, 30, { tries: 1 });
    await les.shows(media, { state: 'complete-with-errors', received: '29', deadLetters: 1 });
  });

  test.for([
    ['the same checkpoints', () => 2, 2],
    ['a new checkpoint each time', (tries) => tries, 20],
  ])('after %s ends as a dead letter', async ([, stateOf, expected]) => {
    let tries = 0;
    const { media } = await loadWith(
      {
        async handle({ checkpoint }) {
          await checkpoint('begun');
          await checkpoint(stateOf(++tries));
          throw new Error('cut off');
        },
      },
      1,
      { tries: 2 },
    );
    await les.shows(media, { state: 'complete-with-errors', deadLetters: 1 });
    expect(tries).toBe(expected);
  });

  test.for([
    [1, 1],
    [2, 5],
  ])('for want of space is a dead letter when %i of %i do', async ([guilty, files]) => {
    const handle = ({ message }) => void (message.length < guilty && noSpace());
    const { media } = await loadWith({ handle }, files, { retryAfterMs: 1000, tries: 2 });
    const received = String(files - guilty);
    await les.shows(media, { state: 'complete-with-errors', received, deadLetters: guilty });
  });

  test.for(['handle', 'beforeCommit'])(
    'for want of space in every %s waits for room',
    async (hook) => {
      let full = true;
      const definition = { handle() {}, [hook]: () => void (full && noSpace()) };
      const { media } = await loadWith(definition, 4, { retryAfterMs: 2000 });
      const diagnosis = { code: 'etl-trouble', text: expect.stringContaining('no space left') };
      await les.shows(media, { diagnosis });
      full = false;
      await les.shows(media, { state: 'complete', received: '4' });
    },
  );
});
