import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { eventually, startTestServer } from '../../../../../../test/server.js';
import { startReceiver } from '../../../../../../test/webhook-receiver.js';
import { damp, steadyAt } from './flapping.js';

/** Raises and clears in turn, after each of these seconds, and then waits. Gives what is sent. */
function play(waits: number[]): string[] {
  const sent = [];
  let [flap, now] = [undefined, 0];
  function release(until) {
    if (flap && steadyAt(flap) !== null && steadyAt(flap) <= until)
      sent.push(...flap.held.splice(0));
  }
  for (const [index, seconds] of waits.entries()) {
    release((now += seconds * 1000));
    const type = index % 2 ? 'alert.cleared' : 'alert.raised';
    const body = {
      type,
      text: '',
      timestamp: new Date(now).toISOString(),
      alert: { id: index >> 1 },
    };
    const damped = damp(flap, { body } as never);
    flap = damped.flap;
    sent.push(...damped.send);
  }
  release(Infinity);
  return sent.map(({ body }) => `${body.type.slice(6)} ${body.alert.id}`);
}

test('a dozen quick flaps are four messages, or five if the alert stays', () => {
  const four = ['raised 0', 'cleared 0', 'raised 1', 'cleared 1'];
  expect(play(Array(24).fill(2))).toEqual(four);
  expect(play(Array(25).fill(2))).toEqual([...four, 'raised 12']);
});

test('a dozen slow flaps are six messages, and alerts an hour apart are all sent', () => {
  expect(play(Array(24).fill(150))).toHaveLength(6);
  expect(play(Array(24).fill(1800))).toHaveLength(24);
});

test('whatever the pace, messages come in pairs and the last is true', () => {
  const wait = fc.oneof(fc.nat(30), fc.nat(1200));
  fc.assert(
    fc.property(fc.array(wait, { minLength: 1, maxLength: 40 }), (waits) => {
      const sent = play(waits);
      for (const [index, message] of sent.entries())
        expect(message).toMatch(
          index % 2 ? sent[index - 1].replace('raised', 'cleared') : 'raised',
        );
      expect(sent.at(-1)).toMatch(waits.length % 2 ? `raised ${waits.length >> 1}` : 'cleared');
    }),
  );
});

test('what is held outlasts a restart, the history keeps every flap, and links lead to the page', async () => {
  const hook = await startReceiver();
  onTestFinished(hook.close);
  const webhooks = [{ name: 'chat', url: hook.url, minSeverity: 'info' as const }];
  const first = await startTestServer({ webhooks });
  const { bus } = first;
  await bus.db.query(
    `INSERT INTO les.alert (kind, subject, severity, title, detail, count, raised_at, cleared_at)
     SELECT 'dead-letters', 'q', 'warning', 'Flap ' || n, '', 1, at, at + interval '1 s'
     FROM generate_series(1, 12) n, LATERAL (SELECT now() - (12 - n) * interval '50 s') t (at) ORDER BY n`,
  );
  await first.shows('/webhooks/chat/deliveries', { items: Array(3).fill({ state: 'delivered' }) });
  expect(hook.events()[2]).toMatchObject({
    text: expect.stringMatching(/^Warning: Flap 2 .*keeps coming back/),
    link: `${first.url}/dead-letters`,
  });
  expect((await first.api('/alerts')).items).toHaveLength(12);
  await first.stop();

  await bus.db.query('UPDATE les.flap SET due_at = now()');
  await startTestServer({ bus, webhooks, publicUrl: 'https://lab.example/', basePath: '/les' });
  const last = { text: 'Cleared: Flap 2', link: 'https://lab.example/les/dead-letters' };
  await eventually(hook.events, [{}, {}, {}, last]);
});
