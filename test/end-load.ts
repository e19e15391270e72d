import { randomUUID } from 'node:crypto';
import { fillQueue } from '../apps/server/src/features/alerts/testing/provoke.js';
import type { TestServer } from './server.js';

/** Runs one more pass of a load to its end. With `errors`, one of its messages is purged on the way. */
export async function endLoad(les: TestServer, { errors = false, mediaId = randomUUID() } = {}) {
  const sender = les.sender({ mediaId, stage: 1 });
  const queue = `q-${sender.etlId}`;
  await fillQueue(les.bus, queue, 1, mediaId);
  await sender.say('Loader', { sent: 1 });
  await les.shows(`/media/${mediaId}`, { finishedAt: null });
  if (errors) await les.api(`/queues/${queue}/purge`, { all: true });
  else {
    await sender.say('Loader', { sent: 1, received: 1 });
    await les.bus.db.query(`DELETE FROM "${queue}"`);
  }
  await sender.say('Idle');
  await les.shows(`/media/${mediaId}`, { state: errors ? 'complete-with-errors' : 'complete' });
  return mediaId;
}
