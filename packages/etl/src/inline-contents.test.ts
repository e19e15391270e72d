import { createHash, randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { eventually, openTestBus, startTestEtl } from '../../../test/server.js';
import { cleanUp, makeFolder } from '../../../test/stack.js';

afterAll(cleanUp);

test('an ETL gets the bytes that a row describes, or the row is a dead letter', async () => {
  const bus = await openTestBus();
  const data = Buffer.from('twelve bytes');
  const depot = join(makeFolder(), 'one.depot');
  writeFileSync(depot, data);
  const got: string[] = [];
  await startTestEtl(bus, {
    name: 'Copy',
    queue: 'copy',
    stage: 10,
    fileTypes: [1],
    handle: async (job) => void got.push(`${Buffer.concat(await job.contents().toArray())}`),
  });
  const rows = [
    [data.toString('hex'), ''],
    [data.toString('base64'), ''],
    [data.subarray(0, 6).toString('base64'), depot],
    // As base64, this start of the file has the length of the whole.
    [data.subarray(0, 8).toString('hex'), depot],
    [Buffer.from('twelve BYTES').toString('hex'), ''],
    [Buffer.from('twelve BYTES').toString('base64'), ''],
  ];
  for (const [text, path] of rows)
    await bus.db.query(
      `INSERT INTO copy VALUES (DEFAULT, true, 1000, 0, $1, $2, $2, $2, 0, 12, $3, 0, 1, NULL, $4, false, $5)`,
      [randomUUID(), '0'.repeat(32), createHash('md5').update(data).digest('hex'), path, text],
    );
  await eventually(() => bus.db.query('SELECT FROM copy'), { rowCount: 0 });
  expect(got).toEqual(Array(4).fill('twelve bytes'));
  const dead = await bus.db.query('SELECT reason FROM les.dead_letter');
  expect(dead.rows).toEqual(Array(2).fill({ reason: expect.stringContaining('nor as hex') }));
});
