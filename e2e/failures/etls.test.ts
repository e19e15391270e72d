import { existsSync } from 'node:fs';
import { describe } from 'vitest';
import { BUILT_IN_ETLS } from '#etls';
import { startUp } from '../../test/stack.js';
import { eventually, including, moduleOf, shows, test, unpacked } from './lab/index.js';

const SHORT_TIMEOUT = ['--etl-timeout', '2s'];

describe.concurrent('an ETL process', () => {
  test('that one file kills or hangs, in a loop or on a promise, leaves a dead letter', async ({
    open,
    expect,
  }) => {
    const none = Object.keys(BUILT_IN_ETLS).flatMap((name) => ['--processes', `${name}=0`]);
    const les = await startUp({
      args: [...SHORT_TIMEOUT, ...none, '--processes', `${moduleOf('inspect')}=3`],
    });
    const lab = await open(les.databaseUrl);
    lab.atEnd(les.stop);
    const mishaps = {
      kill: 'was ended by SIGKILL',
      loop: 'silent for 2 s',
      hang: 'silent for 2 s',
    };
    const loads = Object.entries(mishaps).map(async ([act, cause]) => {
      const file = `${act}.bin`;
      await lab.script('inspect', file, act);
      const id = await lab.send('inspect', ['a', file, 'z']);
      expect(await les.finished(id)).toMatchObject({
        state: 'complete-with-errors',
        sent: '3',
        received: '2',
      });
      expect(await lab.done(id)).toEqual(['inspect a', 'inspect z']);
      expect((await les.api(`/media/${id}/report`)).omissions).toMatchObject([
        {
          kind: 'dead-letter',
          etl: 'inspect',
          path: file,
          reason: expect.stringMatching(`failed 3 times: .*${cause}`),
        },
      ]);
    });
    await Promise.all(loads);
  });

  test('that hangs on a promise frees itself, with nobody to restart it', async ({
    open,
    expect,
  }) => {
    const lab = await open();
    const [les, etl] = await Promise.all([lab.les(SHORT_TIMEOUT), lab.etl('inspect')]);
    await lab.script('inspect', 'tarpit', 'hang');
    const id = await lab.send('inspect', ['tarpit', 'z']);
    expect(await les.finished(id)).toMatchObject({ state: 'complete-with-errors' });
    expect(await lab.rows('SELECT file, pid FROM done')).toEqual([{ file: 'z', pid: etl.pid }]);
    await shows(les, '/dead-letters', { items: [{ queue: 'inspect', tries: 3 }] });
  });

  test('that is killed has its message done once by another', async ({ open, expect }) => {
    const lab = await open();
    const [les, victim] = await Promise.all([
      lab.les(SHORT_TIMEOUT),
      lab.etl('unpack'),
      lab.bystanders('inspect'),
    ]);
    const letGo = await lab.script('unpack', 'b.zip', 'hold');
    const id = await lab.send('unpack', ['a.zip', 'b.zip', 'c.zip']);
    await lab.holds('b.zip', victim);
    victim.signal('SIGKILL');
    await victim.exited;
    await letGo();
    await lab.bystanders('unpack');

    expect(await les.finished(id)).toMatchObject({ state: 'complete', sent: '9', received: '9' });
    expect(await lab.done(id)).toEqual(unpacked('a.zip', 'b.zip', 'c.zip'));
    await shows(les, '/etls', including({ pid: victim.pid, state: 'timed-out' }));
    const { timeline } = await les.api(`/media/${id}/report`);
    expect(timeline.map(({ text }) => text)).toContain(
      `unpack (process ${victim.pid}) was silent for 2 s and timed out on b.zip.`,
    );
  });

  test('that thaws after its timeout is refused, while another holds the message', async ({
    open,
    expect,
  }) => {
    const lab = await open();
    const [les, frozen] = await Promise.all([
      lab.les(SHORT_TIMEOUT),
      lab.etl('unpack'),
      lab.bystanders('inspect'),
    ]);
    const letGo = await lab.script('unpack', 'a.zip', 'freeze');
    const id = await lab.send('unpack', ['a.zip']);
    await frozen.prints(/freezing/);
    await letGo();
    const letRivalGo = await lab.script('unpack', 'a.zip', 'hold');
    const rival = await lab.etl('unpack');
    await lab.holds('a.zip', rival);

    frozen.signal('SIGCONT');
    await frozen.prints(/The claim was taken back, so this work is refused/);
    expect(await lab.done(id)).toEqual([]);
    await letRivalGo();
    expect(await les.finished(id)).toMatchObject({ state: 'complete', sent: '3', received: '3' });
    expect(await lab.done(id)).toEqual(unpacked('a.zip'));
    await shows(les, '/etls', including({ pid: frozen.pid, state: 'idle' }));
  });

  test('that freezes inside its acknowledgement holds nobody up, and doubles nothing', async ({
    open,
    expect,
  }) => {
    const lab = await open();
    const [les, frozen] = await Promise.all([
      lab.les(SHORT_TIMEOUT),
      lab.etl('unpack'),
      lab.bystanders('inspect'),
    ]);
    const gate = await lab.gate('inspect');
    const id = await lab.send('unpack', ['a.zip']);
    await gate.reached();
    frozen.signal('SIGSTOP');
    await gate.open();
    await lab.bystanders('unpack');
    await les.finished(id);

    frozen.signal('SIGCONT');
    await shows(les, '/etls', including({ pid: frozen.pid, state: 'idle' }));
    expect(await lab.done(id)).toEqual(unpacked('a.zip'));
    await shows(les, `/media/${id}`, { state: 'complete', sent: '3', received: '3', pass: 1 });
  });

  test('that freezes while its claim is being sent to it does not keep those rows locked', async ({
    open,
    expect,
  }) => {
    const lab = await open();
    const [les, frozen] = await Promise.all([lab.les(SHORT_TIMEOUT), lab.etl('inspect')]);
    const gate = await lab.gate('les.claim');
    // More than the sockets between them can take.
    const id = await lab.send('inspect', ['a'], { depotFilename: 'a'.repeat(20e6) });
    await gate.reached();
    frozen.signal('SIGSTOP');
    await gate.open();
    await lab.bystanders('inspect');
    expect(await les.finished(id)).toMatchObject({ state: 'complete', sent: '1', received: '1' });
  });

  test('that dies before it has reported anything has its message come back', async ({
    open,
    expect,
  }) => {
    const lab = await open();
    const [les, first] = await Promise.all([lab.les(SHORT_TIMEOUT), lab.etl('inspect')]);
    await first.stop();
    const id = await lab.send('inspect', ['a']);
    const gate = await lab.gate('les');
    const victim = await lab.etl('inspect');
    const session = await gate.reached();
    victim.signal('SIGKILL');
    await victim.exited;
    await lab.rows('SELECT pg_terminate_backend($1, 30000)', session);
    await gate.open();

    await lab.bystanders('inspect');
    expect(await les.finished(id)).toMatchObject({ state: 'complete', sent: '1', received: '1' });
    expect(await lab.done(id)).toEqual(['inspect a']);
    await shows(les, '/etls', including({ pid: victim.pid, state: 'timed-out' }));
  });

  test('that is busy for three timeouts is not timed out, and what waits is not stalled', async ({
    open,
    expect,
  }) => {
    const lab = await open();
    const [les, etl] = await Promise.all([lab.les(['--etl-timeout', '4s']), lab.etl('inspect')]);
    const letGo = await lab.script('inspect', 'huge.img', 'hold');
    const busy = await lab.send('inspect', ['huge.img']);
    await lab.holds('huge.img', etl);
    const waiting = await lab.send('inspect', ['a', 'b']);

    const text = expect.stringMatching(/has been on huge.img for (1[2-9]|[2-9]\d) s/);
    await shows(les, `/media/${busy}`, { diagnosis: { code: 'slow-file', text } });
    await shows(les, `/media/${waiting}`, { diagnosis: { code: 'behind-load' } });
    await letGo();
    for (const id of [busy, waiting]) {
      expect(await les.finished(id)).toMatchObject({ state: 'complete' });
      const { timeline } = await les.api(`/media/${id}/report`);
      expect(timeline.map(({ kind }) => kind)).toEqual(['started', 'finished']);
    }
  });

  test('that is switched off stalls the load, which resumes when one starts', async ({
    open,
    expect,
  }) => {
    const lab = await open();
    const [les, stopped] = await Promise.all([lab.les(SHORT_TIMEOUT), lab.etl('inspect')]);
    await stopped.stop();
    const id = await lab.send('inspect', ['a', 'b']);
    await shows(les, `/media/${id}`, {
      state: 'stalled',
      etaSeconds: null,
      diagnosis: {
        code: 'no-etl',
        text: '2 messages are waiting in the queue “inspect”, and no live ETL serves it: start inspect.',
      },
    });
    await lab.bystanders('inspect');
    expect(await les.finished(id)).toMatchObject({ state: 'complete', received: '2' });
  });

  test('that is told to stop finishes what it can, and gives back the rest unmarked', async ({
    open,
    expect,
  }) => {
    const lab = await open();
    const [les, first] = await Promise.all([lab.les(), lab.etl('inspect')]);
    const letGo = await lab.script('inspect', 'slow', 'hold');
    await lab.script('inspect', 'quick', 'linger');
    const id = await lab.send('inspect', ['quick', 'slow']);
    await lab.holds('quick', first);
    expect(await first.stop()).toBe(0);
    expect(await lab.done(id)).toEqual(['inspect quick']);

    const second = await lab.etl('inspect');
    await lab.holds('slow', second);
    expect(await second.stop()).toBe(0);
    await shows(les, '/queues', including({ name: 'inspect', waiting: 1, inFlight: 0 }));
    await shows(les, '/etls', { items: [{ state: 'gone' }, { state: 'gone' }] });
    expect(await lab.rows('SELECT FROM les.attempt')).toEqual([]);

    await letGo();
    await lab.bystanders('inspect');
    expect(await les.finished(id)).toMatchObject({ state: 'complete', received: '2' });
  });

  test('that opens a dead archive after the end sends its members through every stage', async ({
    open,
    expect,
  }) => {
    const lab = await open();
    const [les] = await Promise.all([
      lab.les(),
      lab.etl('unpack'),
      lab.bystanders('inspect', 'summary', 'notify'),
    ]);
    await les.api('/queue-settings/unpack', { retryAfterMs: 1 }, 'PUT');
    const mend = await lab.script('unpack', 'bad.zip', 'throw');
    const id = await lab.send('unpack', ['good.zip', 'bad.zip']);
    expect(await les.finished(id)).toMatchObject({ state: 'complete-with-errors', pass: 1 });
    const ending = ['notify media-complete', 'summary stage-start'];
    await eventually(() => lab.done(id), [...unpacked('good.zip'), ...ending].sort());

    await mend();
    const letGo = await lab.script('inspect', 'bad.zip/2', 'hold');
    await les.api(`/media/${id}/retry`, {});
    await shows(les, `/media/${id}`, { state: 'loading', pass: 2, sent: '7' });
    await letGo();
    await shows(les, `/media/${id}`, { state: 'complete', pass: 2, sent: '8', received: '8' });
    await eventually(
      () => lab.done(id),
      [...unpacked('good.zip', 'bad.zip'), ...ending, ...ending].sort(),
    );
  });

  test.skipIf(!existsSync('/dev/full'))(
    'whose disk is full says so, blames no file, and goes on when there is room',
    async ({ open, expect }) => {
      const lab = await open();
      const [les] = await Promise.all([lab.les(SHORT_TIMEOUT), lab.etl('inspect')]);
      const makeRoom = [
        await lab.script('inspect', 'a', 'fill'),
        await lab.script('inspect', 'b', 'fill'),
      ];
      const id = await lab.send('inspect', ['a', 'b']);
      const diagnosis = {
        code: 'etl-trouble',
        text: expect.stringContaining('no space left on device'),
      };
      const { startedAt } = await shows(les, `/media/${id}`, { diagnosis });
      // Long enough for many tries, and for several timeouts.
      await eventually(
        async () => [Date.parse((await les.api('/status')).now) > Date.parse(startedAt) + 8000],
        [true],
      );
      await shows(les, `/media/${id}`, { diagnosis });
      await Promise.all(makeRoom.map((undo) => undo()));
      expect(await les.finished(id)).toMatchObject({ state: 'complete', received: '2' });
    },
  );
});
