import { randomUUID } from 'node:crypto';
import { ensureQueues, insertRows, newQueueRow, setAside, type Bus } from '#bus';
import { NIL_GUID } from '#codec';

function rowsFor(bus: Bus, count: number, mediaId = NIL_GUID) {
  const row = bus.codec.encodeRow({ kind: 'load', mediaId: randomUUID(), path: '/nowhere' });
  return Array.from({ length: count }, () => ({ ...newQueueRow(row), MediaID: mediaId }));
}

export function addDeadLetters(bus: Bus, queue: string, count = 1, reason = 'it was unreadable') {
  const rejected = rowsFor(bus, count).map((row) => ({ row, reason }));
  return bus.db.transaction((sql) => setAside(bus, sql, queue, rejected));
}

export function addUnreadableStatus(bus: Bus, mediaId: string) {
  const rejected = rowsFor(bus, 1, mediaId).map((row) => ({ row, reason: 'it was unreadable' }));
  return bus.db.transaction((sql) => setAside(bus, sql, bus.statusQueue, rejected));
}

export function fillQueue(bus: Bus, queue: string, count: number, mediaId?: string) {
  return bus.db.transaction(async (sql) => {
    await ensureQueues(bus, sql, [queue]);
    await insertRows(bus, sql, queue, rowsFor(bus, count, mediaId));
  });
}
