import { expect, test } from 'vitest';
import { ensureQueues, send } from '#bus';
import { fileMessage } from '../../../../test/messages.js';
import { openTestBus } from '../../../../test/server.js';
import { measureQueues } from './measure.js';
import { glanceAt } from './still-bus.js';

test('a glance stays the same until a queue is made, paused, given a row or dropped', async () => {
  const bus = await openTestBus();
  const { db } = bus;
  const seen = [await glanceAt(bus, await measureQueues(bus))];
  await db.transaction((sql) => ensureQueues(bus, sql, ['work']));
  const measures = await measureQueues(bus);
  seen.push(await glanceAt(bus, measures));
  expect(await glanceAt(bus, measures)).toBe(seen[1]);
  await db.query("INSERT INTO les.paused_queue (name) VALUES ('work')");
  seen.push(await glanceAt(bus, measures));
  expect(seen).not.toContain(null);
  expect(new Set(seen).size).toBe(3);

  await db.transaction((sql) => send(bus, sql, [{ queue: 'work', message: fileMessage() }]));
  expect(await glanceAt(bus, measures)).toBeNull();
  await db.query('DROP TABLE work');
  expect(await glanceAt(bus, measures)).toBeNull();
});
