import { expect, onTestFinished, test } from 'vitest';
import { startTestServer } from '../../../../test/server.js';
import { makeFolder, runLes } from '../../../../test/stack.js';
import { startReceiver } from '../../../../test/webhook-receiver.js';
import { addDeadLetters } from '../../../server/src/features/alerts/testing/provoke.js';
import { webhooks } from '../settings/webhooks.js';

test('les alerts lists, acknowledges and silences, and tests a webhook', async () => {
  const hook = await startReceiver();
  onTestFinished(hook.close);
  const les = await startTestServer({ webhooks: webhooks.read(hook.url, '.') });
  const env = { LES_URL: les.url, LES_TOKEN: les.token, LES_DATA_DIR: makeFolder() };
  const run = (...args) => runLes(['alerts', ...args], { env });
  await addDeadLetters(les.bus, 'ocr');
  const {
    items: [{ id }],
  } = await les.shows('/alerts', { items: [{}] });

  const [listed, , silenced, tested, wrong] = await Promise.all([
    run(),
    run('ack', id),
    run('silence', '--for', '2h', '--kind', 'load-stalled'),
    run('test', 'webhook'),
    run('silence', '--for', '2h', '--kind', 'dead-letter'),
  ]);
  expect(listed.stdout).toMatch(
    new RegExp(`${id} .* warning .* 1 dead letter from the queue “ocr”`),
  );
  expect((await les.api('/alerts')).items).toMatchObject([{ acknowledgedBy: 'administrator' }]);
  expect((await les.api('/alerts/silences')).items).toMatchObject([
    { id: silenced.stdout.trim(), kind: 'load-stalled' },
  ]);
  expect(tested.status).toBe(0);
  expect(hook.events().map(({ type }) => type)).toContain('test');
  expect(wrong).toMatchObject({ status: 2, stderr: expect.stringContaining('Did you mean') });
});

test('the webhooks setting takes an address or an object, and shows no secret', () => {
  const given = [
    'https://chat.example/T0/s3cret?a=b,c',
    { name: 'pager', url: 'http://u:s3cret@pager.example', secret: 's3cret' },
  ];
  const read = webhooks.read(given, '.');
  expect(read).toMatchObject([{ name: 'webhook', url: given[0], minSeverity: 'info' }, given[1]]);
  expect(JSON.stringify(webhooks.show(read))).not.toContain('s3cret');
  expect(() => webhooks.read([given[0], given[0]], '.')).toThrow('has two called "webhook"');
  expect(() => webhooks.read('chat.example/s3cret', '.')).toThrow(
    /must start with http:\/\/ or https:\/\/$/,
  );
  expect(() => webhooks.read('[{"url": "https://chat.example/s3cret"', '.')).toThrow(
    /^must be valid JSON\.$/,
  );
});
