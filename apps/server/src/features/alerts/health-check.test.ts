import { afterAll, expect, test } from 'vitest';
import { openBus } from '#bus';
import { startOwnPostgres } from '../../../../../test/postgres.js';
import { eventually, openTestBus, startTestServer } from '../../../../../test/server.js';
import { startReceiver } from '../../../../../test/webhook-receiver.js';

const closings = [];
afterAll(async () => {
  for (const close of closings.reverse()) await close();
});

async function startHook() {
  const hook = await startReceiver();
  closings.push(hook.close);
  return { hook, webhooks: [{ name: 'chat', url: hook.url, minSeverity: 'info' as const }] };
}

const [raised, cleared] = [{ type: 'alert.raised' }, { type: 'alert.cleared' }];

test.concurrent(
  'when no node can lead, two nodes give one alert, deliver it, and clear it',
  async () => {
    const { hook, webhooks } = await startHook();
    const les = await startTestServer({ webhooks, alertAfterMs: 2000 });
    await startTestServer({ bus: les.bus, webhooks, alertAfterMs: 2000 });
    const frozen = les.bus.db.createClient();
    await frozen.connect();
    await frozen.query('BEGIN; SELECT FROM les.lease FOR UPDATE');

    const {
      items: [{ id }],
    } = await les.shows('/alerts?state=open', {
      items: [{ kind: 'no-leader', severity: 'critical' }],
    });
    await eventually(() => hook.events({ id }), [raised]);
    await frozen.end();
    await eventually(() => hook.events({ id }), [raised, cleared]);
  },
);

test.concurrent(
  'an outage is told while it lasts, under one id, and stored and cleared once',
  async () => {
    const postgres = await startOwnPostgres();
    closings.push(postgres.close);
    const { hook, webhooks } = await startHook();
    const late = await startReceiver();
    closings.push(late.close);
    late.answer = () => ({ status: 503 });
    webhooks.push({ name: 'late', url: late.url, minSeverity: 'info' });
    const bus = await openTestBus({ databaseUrl: postgres.url });
    const nodes = [];
    for (const _ of [1, 2]) nodes.push(await startTestServer({ bus, webhooks, alertAfterMs: 400 }));
    closings.push(...nodes.map((node) => node.stop));
    // So short a patience also takes a leader's rest for its absence.
    await nodes[0].api('/alerts/silences', { kind: 'no-leader', seconds: 600 });
    await nodes[1].caughtUp(1000);
    const kind = 'database-unreachable';

    await postgres.stop();
    const events = await eventually(() => hook.events({ kind }), [raised, raised]);
    const { id } = events[0].alert;
    expect(new Set(hook.requests.map(({ headers }) => headers['webhook-id']))).toEqual(
      new Set([`${id}_raised`]),
    );
    await nodes[0].shows('/alerts', { items: [{ id, clearedAt: null }] });
    await nodes[0].shows('/status', { alerts: { outage: true } });

    await postgres.start();
    await eventually(() => hook.events({ kind }), [raised, raised, cleared]);
    for (const node of nodes) await node.shows('/status', { alerts: { outage: false } });
    await nodes[1].shows(`/alerts?kind=${kind}`, {
      items: [{ id, clearedAt: expect.any(String) }],
    });
    late.answer = () => ({ status: 200 });
    await nodes[0].api('/webhooks/late/test', {});
    await eventually(() => late.events({ kind }), [raised, cleared]);
  },
);

test.concurrent(
  'a node that has never reached its database says so, to its webhooks and to Prometheus',
  async () => {
    const { hook, webhooks } = await startHook();
    const gone = await startReceiver();
    gone.close();
    const bus = openBus({ databaseUrl: `postgres://les:hunter2@${new URL(gone.url).host}/les` });
    const les = await startTestServer({ bus, webhooks, alertAfterMs: 100 });
    closings.push(bus.close, les.stop);
    await eventually(() => hook.events({ kind: 'database-unreachable' }), [raised]);
    expect(hook.requests[0].raw).not.toContain('hunter2');

    const response = await fetch(`${les.url}/metrics`, {
      headers: { authorization: `Bearer ${les.token}` },
    });
    const text = await response.text();
    expect(text).toContain('les_database_up 0\n');
    expect(text).not.toContain('les_media');
  },
);

test.concurrent(
  'outages that keep coming back are told twice, and their end once steady',
  async () => {
    const postgres = await startOwnPostgres();
    closings.push(postgres.close);
    const { hook, webhooks } = await startHook();
    const bus = await openTestBus({ databaseUrl: postgres.url });
    const les = await startTestServer({ bus, webhooks, alertAfterMs: 400 });
    closings.push(les.stop);
    const kind = 'database-unreachable';
    const flaps = async () =>
      (await bus.db.query('SELECT state, due_at FROM les.flap WHERE kind = $1', [kind])).rows;
    async function outage(raisings) {
      await les.caughtUp(1000);
      await postgres.stop();
      await les.shows('/status', { alerts: { outage: true } });
      await postgres.start();
      await eventually(flaps, [{ state: { raisings, held: raisings > 1 ? [{}] : [] } }]);
    }

    await outage(1);
    await eventually(() => hook.events({ kind }), [raised, cleared]);
    // However slow the machine, the alert counts as flapping from now on.
    await bus.db.query(
      `UPDATE les.flap SET state = state::jsonb || '{"raisings": 2, "steadyMs": 600000}'`,
    );
    await outage(3);
    await outage(4);
    expect(hook.events({ kind })).toMatchObject([raised, cleared, raised]);
    await bus.db.query('UPDATE les.flap SET due_at = now()');
    await eventually(() => hook.events({ kind }), [raised, cleared, raised, cleared]);
  },
);
