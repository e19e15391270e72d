import { execFileSync } from 'node:child_process';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { insertRows, newQueueRow, openBus } from '#bus';
import { readMessages } from '#codec';
import { findProgram } from '#etls';
import { createDatabase } from '../../../../test/database.js';
import { fileMessage } from '../../../../test/messages.js';

const mediaId = 'aaaaaaaa-0000-4000-8000-000000000001';
const MESSAGES = [
  { kind: 'load', mediaId, path: 'C:\\new\\Zoë | "x".txt' },
  { kind: 'load', mediaId, path: '/two\nlines+' },
  { kind: 'load', mediaId, path: '/東京' },
  fileMessage({ mediaId, types: [4, 1], length: 3n, contents: Uint8Array.of(0, 15, 190) }),
];

describe.runIf(findProgram('psql'))('messages saved from psql', () => {
  let bus;
  let psql;
  beforeAll(async () => {
    const databaseUrl = await createDatabase();
    bus = openBus({ databaseUrl });
    await bus.prepare();
    const rows = MESSAGES.map((message) => newQueueRow(bus.codec.encodeRow(message)));
    await insertRows(bus, bus.db, 'maintenance', rows);
    const env = { ...process.env, PGCLIENTENCODING: 'UTF8' };
    psql = (...args) => execFileSync('psql', ['-X', databaseUrl, ...args], { env }).toString();
  });
  afterAll(() => bus.close());

  async function read(text) {
    const messages = [];
    for await (const { message } of readMessages(bus.codec, [Buffer.from(text)]))
      messages.push(message);
    return messages;
  }

  test('as a table are read whole, and one that lacks a row is refused', async () => {
    const table = psql('-c', 'TABLE maintenance');
    expect(await read(table)).toMatchObject(MESSAGES);
    await expect(read(table.replace(/.*東京.*\n/, ''))).rejects.toThrow(
      'psql counted 4 rows, but the file has 3',
    );
  });

  test('in COPY’s text format are read whole, with or without names above them', async () => {
    const copy = psql('-c', '\\copy maintenance TO STDOUT');
    const names = psql('-c', '\\copy (TABLE maintenance LIMIT 0) TO STDOUT CSV HEADER')
      .trim()
      .split(',');
    const dump = `COPY public.maintenance ("${names.join('", "')}") FROM stdin;\n${copy}\\.\n`;
    for (const text of [copy, dump, `${names.join('\t')}\n${copy}`])
      expect(await read(text)).toMatchObject(MESSAGES);
  });
});
