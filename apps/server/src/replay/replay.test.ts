import { randomUUID } from 'node:crypto';
import { pino } from 'pino';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { ensureQueues, send } from '#bus';
import { createCodec, readMessages } from '#codec';
import { createDatabase } from '../../../../test/database.js';
import { fileMessage } from '../../../../test/messages.js';
import { eventually, startTestServer, type TestServer } from '../../../../test/server.js';
import { freeze, thaw } from '../features/watch/store/recording-format.js';
import { openRecording, startReplay } from './index.js';

const [stuck, earlier] = [randomUUID(), randomUUID()];
let les: TestServer;
let recorded = '';
let original: Awaited<ReturnType<typeof sightsOf>>;

async function sightsOf(api: TestServer['api']) {
  const { items: etls } = await api('/etls');
  const { items: media } = await api('/media?sort=name');
  const story = async (id: string) =>
    (await api(`/media/${id}/timeline`)).items
      .filter(({ kind }) => ['timed-out', 'stalled', 'finished'].includes(kind))
      .map(({ at, text }) => [Math.floor(Date.parse(at)), text]);
  return {
    etls: etls.map(({ etlId, state, history }) => ({ etlId, state, history })),
    media: media.map(({ id, name, state, sent, received, startedAt, finishedAt }) => ({
      ...{ id, name, state, sent, received, startedAt, finishedAt },
    })),
    story: await story(stuck),
  };
}

/** An incident: a change of leader, a timeout, a stall that an operator ends, and a reopened load. */
beforeAll(async () => {
  const timeouts = { etlTimeoutsMs: { Carver: 600 } };
  const first = await startTestServer(timeouts);
  const { bus } = first;
  await bus.db.transaction((sql) => ensureQueues(bus, sql, ['ocr']));
  await first.api('/taps/ocr', {}, 'PUT');
  const hasher = first.sender();
  await hasher.say('Hasher', { mediaId: earlier, sent: 2n ** 60n, received: 2n ** 60n });
  await hasher.say('Hasher', { mediaId: stuck, sent: 5, received: 1 });
  await first.shows(`/media/${earlier}`, { state: 'complete' });
  await bus.db.query("UPDATE les.media SET name = 'Blue laptop' WHERE id = $1", [stuck]);

  les = await startTestServer({ bus, ...timeouts });
  const response = await les.request('/recording?seconds=600');
  const reader = response.body!.pipeThrough(new TextDecoderStream()).getReader();
  void (async () => {
    for (let read; !(read = await reader.read()).done;) recorded += read.value;
  })();
  const hasRecorded = (text: string) => eventually(() => [recorded.includes(text)], [true]);
  await hasRecorded('"note":"step"');
  await first.stop();

  await hasher.say('Hasher', { mediaId: earlier, sent: 2n ** 60n + 1n, received: 2n ** 60n + 1n });
  await hasher.say('Idle');
  const message = fileMessage({ mediaId: stuck });
  await bus.db.transaction((sql) => send(bus, sql, [{ queue: 'ocr', message }]));
  await les.sender({ mediaId: stuck }).say('Carver', { received: 2 });
  await les.shows(`/media/${stuck}`, { diagnosis: { code: 'etl-timed-out' }, state: 'stalled' });
  await les.api(`/media/${stuck}/finish`, {});
  await les.shows('/status', { media: { complete: 1, completeWithErrors: 1 } });
  original = await sightsOf(les.api);
  await hasRecorded(`{"type":"finished","mediaId":"${stuck}"`);
  await hasRecorded('"action":"media.finish"');
  await reader.cancel();
  recorded = recorded.slice(0, recorded.lastIndexOf('\n') + 1);
});

async function* bytesOf(text: string) {
  yield Buffer.from(text);
}

async function play(text: string, speed: number) {
  const events = [];
  const replay = await startReplay(await openRecording(bytesOf(text)), {
    ...{ host: '127.0.0.1', port: 0, token: les.token, log: pino({ level: 'silent' }), speed },
    databaseUrl: await createDatabase(),
    onEvent: (event) => events.push(event),
  });
  onTestFinished(replay.stop);
  const headers = { authorization: `Bearer ${les.token}` };
  const api = async (path: string, _body?: unknown, method = 'GET') =>
    (await fetch(`${replay.url}/api/v1${path}`, { method, headers })).json();
  return { played: replay.played, api, events, kinds: () => events.map(({ kind }) => kind) };
}

test('a recording is a message file, with the times and queues of its messages', async () => {
  const read = [];
  for await (const { message, at, queue } of readMessages(createCodec(), bytesOf(recorded)))
    read.push(`${queue} ${message.kind} ${at?.at(-1)}`);
  expect(read.sort()).toEqual(['les status Z', 'les status Z', 'les status Z', 'ocr file Z']);
  await eventually(() => les.bus.db.query('SELECT FROM les.watcher'), { rowCount: 0 });
});

test.for([Infinity, 8])(
  'at speed %s a replay has the same timeouts and outcomes, at the same times',
  async (speed) => {
    const { played, api, kinds } = await play(recorded, speed);
    await played;
    expect(await sightsOf(api)).toEqual(original);
    expect(original.story.map(([, text]) => text).join()).toMatch(/Carver.*timed out/);
    expect(kinds()).toEqual(expect.arrayContaining(['timed-out', 'stalled', 'action', 'finished']));
    expect(kinds()).not.toContain('differs');
    expect(kinds()).not.toContain('gap');
    expect((await api('/dumps', {}, 'POST')).detail).toContain('This is a replay');
  },
);

test("last year's recording is shown on last year's clock", async () => {
  const year = 365 * 86_400_000;
  const old = recorded
    .replace(/\d{4}-\d\d-\d\dT[\d:.]+Z/g, (at) => new Date(Date.parse(at) - year).toISOString())
    .replace(/(?<=(?:"at"|At"|"now"):)\d{13}/g, (ms) => `${Number(ms) - year}`);
  const { played, api } = await play(old, Infinity);
  await played;
  const { story } = await sightsOf(api);
  expect(story).toEqual(original.story.map(([at, text]) => [at - year, text]));
  const { now, replay } = await api('/status');
  expect(Date.parse(now)).toBeLessThan(Date.now() - year / 2);
  expect(replay).toMatchObject({ ended: true, speed: null });
});

test('a replay decides for itself, and says where it differs from the recording', async () => {
  const { played, kinds } = await play(
    recorded.replaceAll('"carver":600', '"carver":600000'),
    Infinity,
  );
  await played;
  expect(kinds()).toContain('differs');
  expect(kinds()).not.toContain('timed-out');
});

test('a recording that is cut short is played up to the fault, which is named', async () => {
  const { played, api } = await play(`${recorded}{"kind":"note","no`, Infinity);
  await expect(played).rejects.toThrow(/^line \d+: this is not JSON/);
  expect(await sightsOf(api)).toEqual(original);
});

test('what is no recording, or not whole, or from a newer Les, is refused with the reason', async () => {
  const lines = recorded.split('\n');
  const faults = [
    ['', 'this is no recording'],
    [lines.find((line) => line.includes('"kind":"status"')), 'this is no recording'],
    [lines[0], 'nothing to play'],
    [recorded.replace('"version":1', '"version":2'), 'a newer Les'],
    [lines.filter((line) => !line.includes('"note":"state"')).join('\n'), 'has no state before it'],
    [
      recorded.replace('"caughtUp":true', '"caughtUp":"yes"'),
      /line \d+: this step note is damaged \(caughtUp/,
    ],
  ];
  for (const [text, reason] of faults)
    await expect(openRecording(bytesOf(text))).rejects.toThrow(reason);
});

test('freezing keeps what JSON would lose', () => {
  const value = { big: 2n ** 64n, never: -Infinity, map: new Map([['$bigint', [1n, null]]]) };
  expect(thaw(JSON.parse(JSON.stringify(freeze(value))))).toEqual(value);
});
