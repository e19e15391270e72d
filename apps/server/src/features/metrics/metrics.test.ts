import { randomUUID } from 'node:crypto';
import { beforeAll, expect, test } from 'vitest';
import { startTestServer, type TestServer } from '../../../../../test/server.js';
import { addDeadLetters, fillQueue } from '../alerts/testing/provoke.js';

let les: TestServer;
beforeAll(async () => void (les = await startTestServer()));

const get = (token) =>
  fetch(`${les.url}/metrics`, { headers: { authorization: `Bearer ${token}` } });
const scrape = async () => (await (await get(les.token)).text()).split('\n');

test('the figures need a token, and are those of the bus', async () => {
  expect((await get('wrong')).status).toBe(401);
  expect((await get(les.token)).headers.get('content-type')).toMatch(
    /^text\/plain;.*version=0\.0\.4/,
  );
  await fillQueue(les.bus, `Bob's "Big" Queue`, 3);
  await addDeadLetters(les.bus, 'les', 2);
  await les.sender().say('Hasher', { mediaId: randomUUID(), sent: 1 });
  await expect
    .poll(scrape)
    .toEqual(
      expect.arrayContaining([
        'les_leader 1',
        'les_database_up 1',
        'les_etl_timeouts_total 0',
        'les_media{state="loading"} 1',
        'les_media{state="stalled"} 0',
        'les_etl_processes{etl="Hasher",state="busy"} 1',
        `les_queue_waiting_messages{queue="Bob's \\"Big\\" Queue"} 3`,
        'les_dead_letters{queue="les"} 2',
        'les_open_alerts{kind="dead-letters"} 1',
      ]),
    );
});

test('however many names appear, the series are bounded and still add up', async () => {
  await les.bus.db.transaction(async (sql) => {
    for (let n = 0; n < 150; n++) await les.sender().say(`etl ${n}`, {}, sql);
  });
  await les.shows('/status', { etls: { busy: 151 } });
  const busy = (await scrape()).filter((line) => /^les_etl_processes.*"busy"/.test(line));
  expect(busy).toHaveLength(101);
  expect(busy).toContain('les_etl_processes{etl="(other)",state="busy"} 51');
});
