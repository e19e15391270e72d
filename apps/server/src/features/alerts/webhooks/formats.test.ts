import { createHmac } from 'node:crypto';
import { expect, onTestFinished, test } from 'vitest';
import { startReceiver } from '../../../../../../test/webhook-receiver.js';
import { answerAs } from '../testing/chats.js';
import { chatText } from './event.js';
import { formatsOf } from './guess-format.js';
import { post } from './post.js';

const LES = 'https://les.example/tools';
const LINK = `${LES}/loads/m1`;
const PATHS = {
  slack: '/services/T01AB/B02CD/abcDEF123',
  mattermost: `/hooks/${'k9'.repeat(13)}`,
  teams: '/workflows/ab12/triggers/manual/paths/invoke?api-version=1&sig=x',
};
const SERVICES = ['slack', 'mattermost', 'teams'] as const;
const stored = (words) => ({
  text: chatText(words),
  type: 'alert.raised',
  timestamp: '2026-01-02T03:04:05.000Z',
  alert: { kind: 'load-stalled', mediaId: 'm1' },
});

async function deliver(words, { service, path = PATHS[service], ...more }) {
  const hook = await startReceiver();
  onTestFinished(hook.close);
  if (service) hook.answer = answerAs(service);
  const webhook = { name: 'a', url: new URL(path, hook.url).href, minSeverity: 'info' as const };
  const event = { id: 'e', body: JSON.stringify(stored(words)) };
  const failure = await post({ ...webhook, ...more }, event, LES);
  return { failure, requests: hook.requests, body: hook.events()[0] };
}

test.for(SERVICES)('%s accepts short and long messages, each with its link', async (service) => {
  for (const words of ['Short.', '&'.repeat(2400), '~a'.repeat(9000), '😀'.repeat(9000)]) {
    const { failure, requests } = await deliver(words, { service });
    expect(failure).toBeNull();
    expect(requests).toMatchObject([{ raw: expect.stringContaining(LINK) }]);
    expect(requests[0].raw).not.toMatch(/\\ud83d|&\w+…/);
  }
});

test.for(SERVICES)('%s at an address of any other form takes a format', async (service) => {
  const relayed = { service, path: '/relay' };
  expect((await deliver('a', relayed)).failure).toMatchObject({ error: 'It answered 400.' });
  expect((await deliver('a', { ...relayed, format: service })).failure).toBeNull();
});

test('a name makes no mention, link or markup in any chat', async () => {
  const name =
    '<!here> @all ~town #tag :tada: *b* `c` [x](http://e.test) www.e.test {{DATE(1)}} \\';
  const shown = async (service) => (await deliver(name, { service })).body;
  const [slack, mattermost, teams] = await Promise.all(SERVICES.map(shown));
  const card = teams.attachments[0].content.body[0].inlines[0].text;
  const [markdown] = mattermost.text.split('\n');

  for (const text of [slack.text, slack.blocks[0].text.text, markdown, card])
    expect(text).not.toMatch(/<!|@\w|\]\(|:\/\/|www\./);
  expect(slack).toMatchObject({ mrkdwn: false, blocks: [{ text: { type: 'plain_text' } }, {}] });
  expect(markdown.replace(/\\./g, '')).not.toMatch(/[*`[\]\\]|[#:]\w/);
  expect(markdown).not.toContain('~town');
  expect(card).not.toContain('{{');
  expect(card.replaceAll('\u200b', '')).toBe(name);
});

test('a program gets every field, signed, even at an address like Mattermost’s', async () => {
  const { body, requests } = await deliver('a', {
    service: null,
    path: PATHS.mattermost,
    secret: 'key',
  });
  expect(body).toEqual({ ...stored('a'), link: LINK });
  const [{ headers, raw }] = requests;
  const hash = createHmac('sha256', 'key').update(`e.${headers['webhook-timestamp']}.${raw}`);
  expect(headers['webhook-signature']).toBe(`v1,${hash.digest('base64')}`);
  expect((await deliver('a', { service: null, path: '/hooks/deploy' })).body).toEqual(body);
});

test('a Mattermost that is known only by its refusal gets the message too', async () => {
  const { requests } = await deliver('a', { service: 'mattermost', path: '/hooks/key' });
  expect(requests).toMatchObject([{ status: 400 }, { status: 200 }]);
});

test.each([
  ['https://hooks.slack.com/services/a/b/c', 'slack'],
  ['https://hooks.slack.com/triggers/T1/2/c', 'json'],
  ['https://lab.webhook.office.com/webhookb2/a@b/IncomingWebhook/c/d', 'teams'],
  [
    'https://a.api.powerplatform.com/powerautomate/automations/direct/workflows/b/triggers/manual/paths/invoke?sig=c',
    'teams',
  ],
  ['https://pager.example/services/les', 'json'],
])('%s is taken for %s', (url, format) => {
  expect(formatsOf({ name: 'a', url, minSeverity: 'info' })).toEqual([format]);
});
