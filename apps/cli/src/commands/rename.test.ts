import { randomUUID } from 'node:crypto';
import { expect, test } from 'vitest';
import { startTestServer } from '../../../../test/server.js';
import { makeFolder, runLes } from '../../../../test/stack.js';

test('les rename names a media that is known only by its GUID', async () => {
  const les = await startTestServer();
  const mediaId = randomUUID();
  await les.sender({ mediaId }).say('Hasher', { sent: 1 });
  await les.shows(`/media/${mediaId}`, { name: mediaId });
  const env = { LES_URL: les.url, LES_TOKEN: les.token, LES_DATA_DIR: makeFolder() };
  const run = (...args) => runLes(['rename', ...args], { env });

  const renamed = await run(mediaId.slice(0, 8), 'Büro <PC>', '--investigation', 'Harbour');
  expect(renamed.status).toBe(0);
  const { items } = await les.api('/investigations');
  expect(items).toMatchObject([{ name: 'Harbour' }]);
  await les.shows(`/media/${mediaId}`, { name: 'Büro <PC>', investigationId: items[0].id });
  expect((await run('No such media', 'x')).stderr).toContain('No such media');
});
