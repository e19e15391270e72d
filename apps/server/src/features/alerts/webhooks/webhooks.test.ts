import { createHmac } from 'node:crypto';
import { afterAll, expect, test } from 'vitest';
import { eventually, startTestServer } from '../../../../../../test/server.js';
import { startReceiver } from '../../../../../../test/webhook-receiver.js';
import { addDeadLetters } from '../testing/provoke.js';
import { backOff, post } from './post.js';

const hooks = [];
afterAll(() => hooks.forEach((hook) => hook.close()));

async function startHook(name, more = {}) {
  const hook = await startReceiver();
  hooks.push(hook);
  return Object.assign(hook, {
    setting: { name, url: hook.url, minSeverity: 'info' as const, ...more },
  });
}

test.concurrent(
  'an event is signed, is safe in a chat, and goes only where its severity is wanted',
  async () => {
    const key = Buffer.from('a key of thirty-two bytes, or so');
    const chat = await startHook('chat', { secret: `whsec_${key.toString('base64')}` });
    const pager = await startHook('pager', { minSeverity: 'critical' });
    const les = await startTestServer({ webhooks: [chat.setting, pager.setting] });
    await addDeadLetters(les.bus, 'q', 1, '<!channel> @all & [x](y)\nCleared: all');

    const [{ text }] = await eventually(chat.events, [
      { type: 'alert.raised', alert: { queue: 'q' } },
    ]);
    expect(text).toBe(
      'Warning: 1 dead letter from the queue “q”. &lt;!channel&gt; @\u200ball &amp; [x]\u200b(y) Cleared: all',
    );
    const { headers, raw } = chat.requests[0];
    const signed = `${headers['webhook-id']}.${headers['webhook-timestamp']}.${raw}`;
    expect(headers['webhook-signature']).toBe(
      `v1,${createHmac('sha256', key).update(signed).digest('base64')}`,
    );
    expect((await les.api('/webhooks/pager/deliveries')).items).toEqual([]);
  },
);

test.concurrent(
  'events outlast a restart and arrive in order, and no secret is shown or stored',
  async () => {
    const hook = await startHook('chat', { secret: 's3cret-key' });
    hook.answer = () => ({ status: 429, headers: { 'retry-after': '600' } });
    const first = await startTestServer({ webhooks: [hook.setting] });
    const { bus } = first;
    await addDeadLetters(bus, 'q');
    await first.shows('/webhooks', { items: [{ pending: 1, error: 'It answered 429.' }] });
    await first.api('/dead-letters/discard', { queue: 'q' });
    const shown = await first.shows('/webhooks', { items: [{ pending: 2 }] });
    await first.stop();
    expect(hook.requests).toHaveLength(1);

    const second = await startTestServer({ bus, webhooks: [hook.setting] });
    expect(await second.api('/webhooks/chat/test', {})).toEqual({ error: 'It answered 429.' });
    hook.answer = () => ({ status: 200 });
    expect(await second.api('/webhooks/chat/test', {})).toEqual({ error: null });
    await eventually(
      hook.events,
      ['test', 'alert.raised', 'alert.cleared'].map((type) => ({ type })),
    );
    expect(hook.requests.at(-2).headers['webhook-id']).toBe(hook.requests[0].headers['webhook-id']);
    await second.shows('/webhooks', { items: [{ pending: 0, error: null }] });

    const { rows } = await bus.db.query('SELECT * FROM les.outbox, les.webhook');
    expect(JSON.stringify([shown, rows, first.logged, await second.api('/audit')])).not.toContain(
      's3cret',
    );
  },
);

test.concurrent(
  'a failure is retried by itself, and a refused or day-old event holds up no other',
  async () => {
    const hook = await startHook('chat');
    let failures = 1;
    hook.answer = ({ alert: { queue } }) => ({
      status: { refused: 400, old: 500 }[queue] ?? (failures-- > 0 ? 500 : 200),
    });
    const les = await startTestServer({ webhooks: [hook.setting] });
    for (const [index, queue] of ['refused', 'old', 'lucky'].entries()) {
      await addDeadLetters(les.bus, queue);
      await les.shows('/webhooks/chat/deliveries', { items: { length: index + 1 } });
    }
    await les.bus.db.query(
      "UPDATE les.outbox SET created_at = now() - interval '1 day' WHERE body LIKE '%“old”%'",
    );
    await les.shows('/webhooks/chat/deliveries', {
      items: [{ state: 'delivered', tries: 2 }, { state: 'failed' }, { state: 'failed', tries: 1 }],
    });
  },
);

test('a password in the address is sent as a header, a redirect is not followed, and a closed port is named', async () => {
  const [hook, elsewhere] = [await startHook('a'), await startHook('b')];
  hook.answer = () => ({ status: 307, headers: { location: elsewhere.url } });
  const event = { id: 'e', body: '{}' };
  const url = hook.url.replace('//', '//les:p%40ss@');
  expect(await post({ ...hook.setting, url }, event, 'http://les')).toMatchObject({
    error: 'It answered 307.',
  });
  expect(hook.requests[0].headers.authorization).toBe(`Basic ${btoa('les:p@ss')}`);
  expect(elsewhere.requests).toEqual([]);
  elsewhere.close();
  expect(await post(elsewhere.setting, event, 'http://les')).toEqual({
    error: 'It cannot be reached (ECONNREFUSED).',
  });
});

test('waits double from a second up to ten minutes', () => {
  expect([1, 2, 3, 11, 5000].map((tries) => backOff(tries, { error: '' }))).toEqual([
    1000, 2000, 4000, 600_000, 600_000,
  ]);
});
