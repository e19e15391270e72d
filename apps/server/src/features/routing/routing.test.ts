import { randomUUID } from 'node:crypto';
import { beforeAll, describe, expect, test } from 'vitest';
import { registerEtl, send } from '#bus';
import { fileMessage } from '../../../../../test/messages.js';
import { depthOf, newQueue, sendFiles, serve } from '../../../../../test/queues.js';
import { startTestServer, type TestServer } from '../../../../../test/server.js';

let les: TestServer;
beforeAll(async () => {
  les = await startTestServer();
});

const put = (path: string, selector?: string) => les.api(`/routes/${path}`, { selector }, 'PUT');
const remove = (path: string) => les.api(`/routes/${path}`, undefined, 'DELETE');
const routesTo = async (queue: string) =>
  (await les.api('/routes')).items.filter((route) => route.queue === queue);

async function destinations(fields: object) {
  const copies = await les.bus.db.transaction((sql) =>
    send(les.bus, sql, [{ message: fileMessage(fields) }]),
  );
  return copies.map(({ queue }) => queue).sort();
}

describe.concurrent('routes', () => {
  test('a route and its selector hold for the very next message, until they are removed', async () => {
    const path = '4294967295/65535';
    const file = { routeId: 2 ** 32 - 1, fileType: 65_535 };
    await Promise.all([
      put(`${path}/all`),
      put(`${path}/all`),
      put(`${path}/large`, 'length > 1000000'),
    ]);
    expect(await destinations({ ...file, length: 1_000_001n })).toEqual(['all', 'large']);
    expect(await destinations({ ...file, length: 1_000_000n })).toEqual(['all']);
    expect(await routesTo('large')).toEqual([
      { ...file, queue: 'large', selector: 'length > 1000000', etl: null, typeName: null },
    ]);
    await Promise.all([put(`${path}/large`), remove(`${path}/all`)]);
    expect(await destinations(file)).toEqual(['large']);
  });

  test("an ETL's route cannot be removed, and keeps its selector when the ETL starts again", async () => {
    const etl = { name: 'Thumbnail', queue: 'thumbnail', stage: 3, fileTypes: [5] };
    await registerEtl(les.bus, etl);
    await put('0/5/thumbnail', 'length > 0');
    await registerEtl(les.bus, etl);
    await expect(remove('0/5/thumbnail')).rejects.toThrow(/409.*Thumbnail declares/);
    expect(await routesTo('thumbnail')).toMatchObject([
      { etl: 'Thumbnail', selector: 'length > 0' },
    ]);
  });

  test('a selector also decides who is told that a load is complete', async () => {
    const [mediaId, told, untold] = [randomUUID(), newQueue(), newQueue()];
    await Promise.all([
      put(`0/42/${told}`, `media_id = '${mediaId}'`),
      put(`0/42/${untold}`, 'priority < 5'),
    ]);
    const { queue, media } = await sendFiles(les.bus, 1, { mediaId });
    await serve(les.bus, queue);
    await les.shows(media, { state: 'complete' });
    expect([await depthOf(les.bus, told), await depthOf(les.bus, untold)]).toEqual([1, 0]);
  });

  test('a wrong route is refused and not kept', async () => {
    await expect(put('0/9/wrong', 'size > 5')).rejects.toThrow(/400.*no message has a field size/);
    await expect(put('0/65536/wrong')).rejects.toThrow(/400.*fileType/);
    await expect(put('0/9/les')).rejects.toThrow(/400.*status queue/);
    await expect(put('0/9/ETLRoute')).rejects.toThrow(/400.*not a queue/);
    await expect(remove('0/9/wrong')).rejects.toThrow('404');
  });
});
