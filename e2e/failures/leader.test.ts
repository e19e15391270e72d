import { randomUUID } from 'node:crypto';
import { describe } from 'vitest';
import { statusSender } from '../../test/status-sender.js';
import { eventually, shows, test } from './lab/index.js';

describe.concurrent('the leader', () => {
  test.for([
    ['SIGKILL', 'before commit'],
    ['SIGKILL', 'in its commit'],
    ['SIGSTOP', 'before commit'],
  ] as const)(
    'gets %s as each stage ends, %s: one start message, one type 42',
    async ([signal, moment], { open, expect }) => {
      const lab = await open();
      const [first] = await Promise.all([
        lab.les(),
        lab.bystanders('inspect', 'summary', 'notify'),
      ]);
      const [starting, announcing] = [
        await lab.gate('summary', moment),
        await lab.gate('notify', moment),
      ];
      const second = await lab.les();
      const id = await lab.send('inspect', ['a']);
      await starting.reached();
      first.signal(signal);
      await starting.open();

      await announcing.reached();
      second.signal(signal);
      await announcing.open();
      const third = await lab.les();
      await shows(third, '/status', { leader: true });
      await third.finished(id);

      for (const deposed of signal === 'SIGSTOP' ? [first, second] : []) {
        deposed.signal('SIGCONT');
        const { node } = await third.api('/status');
        await shows(deposed, '/status', { leader: false, leaderNode: node, databaseError: null });
      }
      // A later load has come all the way through, so whatever was sent twice has been done twice.
      const later = await lab.send('inspect', ['a']);
      const everything = ['inspect a', 'notify media-complete', 'summary stage-start'];
      await eventually(() => lab.done(later), everything);
      expect(await lab.done(id)).toEqual(everything);
      const { media, timeline } = await third.api(`/media/${id}/report`);
      expect(media).toMatchObject({ state: 'complete', pass: 1, sent: '2', received: '2' });
      expect(timeline.map(({ kind }) => kind)).toEqual(['started', 'stage-started', 'finished']);
    },
  );

  test.for(['total', 'delta'])(
    'is killed in the middle of a batch, and of a commit, with %s counts: the totals are exact',
    async (counts, { open, expect }) => {
      const lab = await open();
      const start = () => lab.les(['--counts', counts]);
      const mediaId = randomUUID();
      const hasher = statusSender(lab.bus, { mediaId, stage: 2 });
      let reports = 0;
      const reportHundred = () =>
        lab.bus.db.transaction(async (sql) => {
          for (let left = 100; left > 0; left--) {
            const times = counts === 'total' ? ++reports : 1;
            await hasher.say('Hasher', { sent: 3 * times, received: 2 * times }, sql);
          }
        });

      let les = await start();
      await reportHundred();
      await shows(les, `/media/${mediaId}`, { sent: '300' });
      const { items: before } = await les.api(`/media/${mediaId}/history`);
      for (const moment of ['before commit', 'in its commit']) {
        const gate = await lab.gate('les.tally', moment);
        await reportHundred();
        await gate.reached();
        les.signal('SIGKILL');
        await les.exited;
        await gate.open();
        les = await start();
        await shows(les, '/status', { leader: true });
        await eventually(() => lab.rows('SELECT FROM les'), []);
      }
      expect(await les.api(`/media/${mediaId}`)).toMatchObject({ sent: '900', received: '600' });
      const { items: after } = await les.api(`/media/${mediaId}/history`);
      expect([before.at(-1).sent, after[0].sent, after.at(-1).sent]).toEqual([
        '300',
        expect.stringMatching(/^[36]00$/),
        '900',
      ]);
    },
  );

  test('is succeeded after a kill and after a clean stop, and every node serves live pages', async ({
    open,
    expect,
  }) => {
    const lab = await open();
    const [first, etl] = await Promise.all([lab.les(), lab.etl('inspect')]);
    let nodes = [first, ...(await Promise.all([lab.les(), lab.les()]))].map((les) => ({
      les,
      pageShows: lab.watch(les),
    }));

    for (const signal of ['SIGKILL', 'SIGTERM', null] as const) {
      const statuses = () => Promise.all(nodes.map(({ les }) => les.api('/status')));
      await eventually(async () => (await statuses()).filter(({ leader }) => leader), [{}]);
      const index = (await statuses()).findIndex(({ leader }) => leader);
      const leader = nodes[index]!.les;
      const { node: leaderNode } = await leader.api('/status');
      for (const { pageShows } of nodes) await pageShows({ status: { leaderNode } });

      const letGo = await lab.script('inspect', 'a', 'hold');
      const id = await lab.send('inspect', ['a']);
      await lab.holds('a', etl);
      for (const { pageShows } of nodes) await pageShows({ media: { [id]: { state: 'loading' } } });
      if (signal) {
        leader.signal(signal);
        expect(await leader.exited).toBe(signal === 'SIGTERM' ? 0 : signal);
        nodes = nodes.toSpliced(index, 1);
      }
      // A clean stop gives up the lease, so that nobody has to wait for it to run out.
      if (signal === 'SIGTERM')
        expect(
          await lab.rows(
            'SELECT FROM les.lease WHERE node = $1 AND expires_at > now()',
            leaderNode,
          ),
        ).toEqual([]);
      await letGo();
      for (const { pageShows } of nodes)
        await pageShows({ media: { [id]: { state: 'complete', received: '1' } } });
    }
  });
});
