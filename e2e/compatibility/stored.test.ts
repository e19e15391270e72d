import { createHash } from 'node:crypto';
import { cpSync, createReadStream, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import pg from 'pg';
import { afterAll, beforeAll, describe, expect, inject, test } from 'vitest';
import { findContents, readContents } from '#catalog';
import { createCodec, readMessages } from '#codec';
import { BUILT_IN_ETLS } from '#etls';
import { createDatabase } from '../../test/database.js';
import { openTestBus, startTestEtl, startTestServer } from '../../test/server.js';
import { cleanUp, makeFolder } from '../../test/stack.js';
import { DEPOT_FOLDER, FIXTURES, readJson, releases } from './releases.js';

afterAll(cleanUp);

async function onDatabase(url: string, sql: string) {
  const client = new pg.Client(url);
  await client.connect();
  return client.query(sql).finally(() => client.end());
}

describe.for(releases())('what release %s stored', (release) => {
  const known = readJson(release, 'known.json');
  const file = (name) => join(FIXTURES, release, name);
  let les, folders;

  beforeAll(async () => {
    const dataDir = makeFolder();
    folders = { dataDir, depotDir: join(dataDir, 'depots') };
    cpSync(file('depots'), folders.depotDir, { recursive: true });
    const databaseUrl = await createDatabase();
    const dump = readFileSync(file('database.sql'), 'utf8');
    await onDatabase(
      databaseUrl,
      dump.replaceAll(DEPOT_FOLDER, folders.depotDir.replaceAll('\\', '/')),
    );
    les = await startTestServer({ bus: await openTestBus({ databaseUrl }) });
  });

  test('is in an embedded database of the major version that this release runs', async () => {
    const { rows } = await onDatabase(inject('postgresUrl'), 'SHOW server_version_num');
    expect(Math.floor(rows[0].server_version_num / 10_000)).toBe(known.embeddedPostgres);
  });

  test('gives the answers that it gave then', async () => {
    for (const [path, answer] of Object.entries(known.answers)) {
      expect(await les.api(path), path).toMatchObject(answer);
    }
  });

  test('has an audit log that still verifies', async () => {
    expect(await les.api('/audit/verify')).toMatchObject({ faults: [] });
  });

  test('lets in its user by password and by token', async () => {
    const { name, password, token } = known.user;
    expect(await les.api('/session', { name, password })).toMatchObject({ name });
    const response = await les.request('/session', {
      headers: { authorization: `Bearer ${token}` },
    });
    expect(await response.json()).toMatchObject({ name, rules: { length: 1 } });
  });

  test('carries on its unfinished load, and has the contents of every file', async () => {
    for (const etl of Object.values(BUILT_IN_ETLS))
      await startTestEtl(les.bus, await etl.create(folders));
    await les.shows(`/media/${known.unfinished}`, { state: 'complete' });
    await les.shows(`/media/${known.unfinished}/search?q=harbour`, { items: { length: 1 } });

    const { rows: all } = await les.bus.db.query(
      'SELECT md5, sha256, size::float8 FROM les.content',
    );
    const places = await findContents(les.bus.db, all);
    expect(all.map(({ md5 }) => md5)).toEqual(expect.arrayContaining(known.md5s));
    for (const { md5, sha256, size } of all) {
      const bytes = await buffer(readContents(places.get(sha256), size));
      expect(createHash('md5').update(bytes).digest('hex')).toBe(md5);
    }
  });

  test.for(Object.keys(known.messageFiles))('reads %s', async (name) => {
    const codec = createCodec();
    const read = [];
    for await (const { message } of readMessages(codec, createReadStream(file(name))))
      read.push(codec.toJson(message));
    expect(read).toMatchObject(known.messageFiles[name]);
  });
});
