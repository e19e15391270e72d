import { randomUUID } from 'node:crypto';
import { beforeAll, describe, expect, test } from 'vitest';
import { send } from '#bus';
import { fileMessage } from '../../../test/messages.js';
import { startTestEtl, startTestServer, type TestServer } from '../../../test/server.js';

let les: TestServer;
let lastType = 1000;
beforeAll(async () => {
  les = await startTestServer();
});

/** Starts an ETL, and a load of one file. */
async function loadWith(definition) {
  const fileType = ++lastType;
  const name = `etl-${fileType}`;
  await startTestEtl(les.bus, {
    name,
    queue: name,
    stage: 2,
    fileTypes: [fileType],
    ...definition,
  });
  const contents = Buffer.from('abc');
  const message = fileMessage({ mediaId: randomUUID(), fileType, contents, length: 3n });
  await les.bus.db.transaction((sql) => send(les.bus, sql, [{ message }]));
  return { fileId: message.fileId, media: `/media/${message.mediaId}` };
}

describe.concurrent('a job that is used after its handler has returned', () => {
  const calls = {
    send: (job) => job.send(job.message, 'nowhere'),
    write: (job) => job.write(() => Promise.resolve()),
    gather: (job) => job.gather(() => Promise.resolve(), 1),
    problem: (job) => job.problem({ reason: 'Unreadable.' }),
    note: (job) => job.note({ reason: 'Skipped.' }),
    contents: (job) => job.contents().toArray(),
    checkpoint: (job) => job.checkpoint(),
  };

  test.for(Object.keys(calls))('for %s is one problem, even of a finished load', async (call) => {
    let kept;
    const { media, fileId } = await loadWith({ handle: (job) => void (kept = job) });
    await les.shows(media, { state: 'complete' });
    await calls[call](kept);
    await calls[call](kept);
    await les.shows(media, { state: 'complete-with-errors', problems: 1, sent: '1' });
    await les.shows(`${media}/omissions`, {
      items: [{ kind: 'problem', fileId, reason: expect.stringContaining(`job.${call} after`) }],
    });
  });

  test('but before the commit is a problem that commits with it', async () => {
    let kept;
    const { media } = await loadWith({
      handle: (job) => void (kept = job),
      beforeCommit: () => calls.send(kept),
    });
    await les.shows(media, { state: 'complete-with-errors', problems: 1, sent: '1' });
  });

  test('from inside a write takes effect', async () => {
    const writer = (_sql, [{ item, job }]) => job.note({ reason: item });
    const { media } = await loadWith({
      handle: (job) => job.write(() => job.gather(writer, 'Kept.')),
    });
    await les.shows(media, { state: 'complete' });
    await les.shows(`${media}/omissions`, { items: [{ kind: 'note', reason: 'Kept.' }] });
  });
});

test.concurrent.for([
  ['its own file', {}, 'complete'],
  ['a file with another id', { fileId: randomUUID() }, 'complete-with-errors'],
  ['a file with other contents', { contents: Buffer.from('xyz') }, 'complete-with-errors'],
])('a handler sends %s, and no route takes it', async ([, changes, state]) => {
  const { media } = await loadWith({
    handle: (job) => job.send({ ...job.message, fileType: 999, ...changes }),
  });
  await les.shows(media, { state, problems: state === 'complete' ? 0 : 1 });
});
