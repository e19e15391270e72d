import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { beforeAll, describe, expect, test } from 'vitest';
import { send } from '#bus';
import { fileMessage } from '../../../test/messages.js';
import {
  eventually,
  startTestEtl,
  startTestServer,
  type TestServer,
} from '../../../test/server.js';

let les: TestServer;
let lastType = 1000;
beforeAll(async () => {
  les = await startTestServer();
  await les.api('/queue-settings/*', { retryAfterMs: 1 }, 'PUT');
});

/** An ETL with a queue and a file type of its own. */
async function etlWith(definition, { bus } = les) {
  const fileType = ++lastType;
  const name = `etl-${fileType}`;
  const whole = { name, queue: name, stage: 2, fileTypes: [fileType], ...definition };
  return { ...(await startTestEtl(bus, whole)), name, fileType };
}

async function loadOf(messages, { bus } = les) {
  const mediaId = randomUUID();
  const outgoing = messages.map((fields) => ({ message: fileMessage({ ...fields, mediaId }) }));
  await bus.db.transaction((sql) => send(bus, sql, outgoing));
  return `/media/${mediaId}`;
}

describe.concurrent('an ETL on the kit', () => {
  test('reads contents, sends outputs onward, and reports so that the books balance', async () => {
    const seen = [];
    const second = await etlWith({ stage: 3, handle: ({ message }) => void seen.push(message) });
    const first = await etlWith({
      async handle({ message, contents, send }) {
        for (const word of (await text(contents())).split(' ')) {
          const { mediaId } = message;
          send(fileMessage({ mediaId, fileType: second.fileType, depotFilename: word }));
        }
      },
    });
    const contents = Buffer.from('one two three');
    const media = await loadOf([{ fileType: first.fileType, contents, length: 13n, priority: 77 }]);
    await les.shows(media, { state: 'complete', sent: '4', received: '4' });
    expect(seen).toMatchObject(
      ['one', 'two', 'three'].map((depotFilename) => ({ depotFilename, priority: 77 })),
    );
    const { items } = await les.api('/etls');
    expect(items.find(({ etlId }) => etlId === first.etlId)).toMatchObject({
      name: first.name,
      kit: true,
      state: 'idle',
      sent: '3',
      received: '1',
    });
  });

  test('takes a file whose id starts with FACE for a file', async () => {
    const seen = [];
    const { fileType } = await etlWith({ handle: ({ message }) => void seen.push(message.kind) });
    const fileId = 'face0000-1111-4111-8111-111111111111';
    const media = await loadOf([
      { fileType, fileId },
      { fileType, fileId, md5: 'a'.repeat(32) },
    ]);
    await les.shows(media, { state: 'complete', sent: '2' });
    expect(seen).toEqual(['file', 'file']);
  });

  test('keeps nothing of a try that threw, and sets the message aside after the third', async () => {
    await les.bus.db.query('CREATE TABLE thrown (size bigint)');
    const attempts = [];
    const { fileType, name } = await etlWith({
      handle({ message, attempt, write }) {
        write((sql) => sql.query('INSERT INTO thrown VALUES ($1)', [message.length]));
        if (message.length !== 2n) return;
        attempts.push(attempt);
        throw new Error('no good');
      },
    });
    const media = await loadOf([1n, 2n, 3n].map((length) => ({ fileType, length })));
    await les.shows(media, { state: 'complete-with-errors', received: '2', deadLetters: 1 });
    expect(attempts).toEqual([1, 2, 3]);
    const { rows } = await les.bus.db.query('SELECT size FROM thrown ORDER BY 1');
    expect(rows).toEqual([{ size: '1' }, { size: '3' }]);
    await les.shows(`${media}/omissions`, {
      items: [{ kind: 'dead-letter', reason: `${name} failed 3 times: no good` }],
    });
  });

  test('blames only the guilty message when the database refuses a batch', async () => {
    await les.bus.db.query('CREATE TABLE picky (size bigint CHECK (size <> 17))');
    const { fileType } = await etlWith({
      handle: ({ message, write }) =>
        write((sql) => sql.query('INSERT INTO picky VALUES ($1)', [message.length])),
    });
    const media = await loadOf(
      Array.from({ length: 30 }, (_, n) => ({ fileType, length: BigInt(n) })),
    );
    await les.shows(media, { state: 'complete-with-errors', received: '29', deadLetters: 1 });
    expect((await les.bus.db.query('SELECT FROM picky')).rowCount).toBe(29);
  });

  test('goes on from its checkpoint, for as many failures as it gets further between', async () => {
    const seen = [];
    const second = await etlWith({ handle: ({ message }) => void seen.push(message.length) });
    const { fileType } = await etlWith({
      async handle({ message: { mediaId }, resumeFrom = 0, send, checkpoint }) {
        if (resumeFrom === 5) return;
        send(fileMessage({ mediaId, fileType: second.fileType, length: BigInt(resumeFrom) }));
        await checkpoint(resumeFrom + 1);
        send(fileMessage({ mediaId, fileType: second.fileType, length: 99n }));
        throw new Error('cut off');
      },
    });
    await les.shows(await loadOf([{ fileType }]), { state: 'complete', sent: '6', received: '6' });
    expect(seen).toEqual([0n, 1n, 2n, 3n, 4n]);
  });

  test('ends a load with errors for a problem, but not for a note', async () => {
    const { fileType } = await etlWith({
      handle: (job) =>
        job[job.message.depotFilename]({ reason: 'It is a pipe.', path: 'dev/pipe' }),
    });
    const noted = await loadOf([{ fileType, depotFilename: 'note' }]);
    const troubled = await loadOf([{ fileType, depotFilename: 'problem' }]);
    await les.shows(noted, { state: 'complete' });
    await les.shows(troubled, { state: 'complete-with-errors', problems: 1 });
    await les.shows(`${noted}/omissions`, { items: [{ kind: 'note', path: 'dev/pipe' }] });
  });

  test('sets aside a message of a kind that it does not take', async () => {
    const { name } = await etlWith({ handle() {} });
    const mediaId = randomUUID();
    const message = { kind: 'load', mediaId, path: '/media/disk' };
    await les.bus.db.transaction((sql) => send(les.bus, sql, [{ queue: name, message }]));
    await les.shows(`/media/${mediaId}`, { state: 'complete-with-errors' });
    await les.shows(`/dead-letters?mediaId=${mediaId}`, {
      items: [{ reason: `${name} takes file messages, not load` }],
    });
  });

  test('gives back what it cannot finish when told to stop, with no mark against it', async () => {
    let working = false;
    const stuck = await etlWith({
      async handle({ signal, waitFor }) {
        working = true;
        await waitFor(once(signal, 'abort'));
      },
    });
    const { name, fileType } = stuck;
    const media = await loadOf([{ fileType }]);
    await eventually(() => [working], [true]);
    await stuck.stop();

    const attempts = [];
    await etlWith({ name, queue: name, handle: ({ attempt }) => void attempts.push(attempt) });
    await les.shows(media, { state: 'complete', received: '1' });
    expect(attempts).toEqual([1]);
  });

  test('that is linear gets one start message after the earlier stages, and then type 42 is routed', async () => {
    const own = await startTestServer();
    const events = [];
    const handle = ({ message }) =>
      void events.push(`${message.kind} ${message.stage ?? ''}`.trim());
    for (const stage of [20, 10, 10])
      await etlWith({ mode: 'linear', stage, fileTypes: [], handle }, own);
    await etlWith({ fileTypes: [42], kinds: ['media-complete'], stage: 250, handle }, own);
    const { fileType } = await etlWith({ handle }, own);

    const media = await loadOf([{ fileType }, { fileType }], own);
    const expected = [
      'file',
      'file',
      'stage-start 10',
      'stage-start 10',
      'stage-start 20',
      'media-complete',
    ];
    await eventually(() => events, expected);
    await own.caughtUp(500);
    expect(await own.api(media)).toMatchObject({
      state: 'complete',
      pass: 1,
      sent: '5',
      received: '5',
    });
    expect(events).toEqual(expected);
  });
});
