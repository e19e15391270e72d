import { randomUUID } from 'node:crypto';
import { afterEach, describe, expect, test } from 'vitest';
import { send } from '#bus';
import { fileMessage } from '../../../test/messages.js';
import { startTestEtl, startTestServer, stopAll } from '../../../test/server.js';

/** A load through linear stages 10, 20 and 30, of which 20 does `firstPass` the first time. */
async function loadWhereStage20(firstPass) {
  const les = await startTestServer();
  await les.api('/queue-settings/*', { tries: 1 }, 'PUT');
  const runs = [];
  const handle = (job) => {
    const { stage, pass } = job.message;
    runs.push(stage);
    if (stage === 20 && pass === 1) firstPass(job);
  };
  await startTestEtl(les.bus, {
    name: 'read',
    queue: 'read',
    stage: 2,
    fileTypes: [4],
    handle() {},
  });
  for (const stage of [10, 20, 30]) {
    const name = `stage-${stage}`;
    await startTestEtl(les.bus, { name, queue: name, stage, mode: 'linear', handle });
  }
  const mediaId = randomUUID();
  const media = `/media/${mediaId}`;
  const addFile = () =>
    les.bus.db.transaction((sql) =>
      send(les.bus, sql, [{ message: fileMessage({ mediaId, fileType: 4 }) }]),
    );
  await addFile();
  await les.shows(media, { state: 'complete-with-errors' });
  return { les, media, mediaId, runs, addFile };
}

function fail(): never {
  throw new Error('no good');
}

afterEach(stopAll);

describe('a linear stage', () => {
  test('that is retried runs once, and then the later ones', async () => {
    const { les, media, runs } = await loadWhereStage20(fail);
    await les.api(`${media}/retry`, undefined, 'POST');
    await les.shows(media, { state: 'complete', pass: 2, sent: '5', received: '5' });
    expect(runs).toEqual([10, 20, 30, 20, 30]);
  });

  test('that is retried but no longer takes the load stays an error', async () => {
    const { les, media, runs } = await loadWhereStage20(fail);
    await les.bus.db.query('UPDATE les.registry SET own_loads_only = true WHERE stage = 20');
    // A leader reads the registry as it starts, and afterwards at a pace that depends on the machine.
    await les.stop();
    const next = await startTestServer({ bus: les.bus });
    await next.api(`${media}/retry`, undefined, 'POST');
    await next.shows(media, { state: 'complete-with-errors', deadLetters: 0, problems: 1 });
    expect(runs).toEqual([10, 20, 30]);
  });

  test.for([
    ['problem', (job) => job.problem({ reason: 'Unreadable.' })],
    ['dead letter', fail],
    ['lost start message', fail],
  ])('that finishes a later pass mends its earlier %s', async ([what, firstPass]) => {
    const { les, media, mediaId, addFile } = await loadWhereStage20(firstPass);
    if (what === 'lost start message') {
      await les.api('/dead-letters/discard', { mediaId });
      await les.shows(media, { lost: 1 });
    }
    await addFile();
    const { sent, received } = await les.shows(media, { state: 'complete', pass: 2 });
    expect(sent).toBe(received);
    expect((await les.api(`${media}/omissions`)).items).toEqual([]);
    expect((await les.api(`${media}/timeline`)).items.map(({ kind }) => kind)).toContain('mended');
  });
});
