import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { afterAll, expect, test } from 'vitest';
import { cleanUp, makeFolder, runLes } from '../../../../test/stack.js';
import { resolveSettings } from './resolve.js';
import { SETTING_KEYS } from './table.js';

const dataDir = makeFolder();
afterAll(cleanUp);

const HOOK = 'https://chat.example/hooks/hunter2';
const DATABASE = 'postgres://les:hunter2@db/bus?sslmode=require';

/** The error with its causes, or nothing if the settings are accepted. */
function refusalOf({ flags = {}, variables = {}, file = '' }): string {
  writeFileSync(join(dataDir, 'settings.json'), file);
  try {
    resolveSettings({ dataDir, ...flags }, variables);
    return '';
  } catch (error) {
    return inspect(error, { depth: null });
  }
}

test.each([
  '{"secret": "hunter2"',
  "{secret: 'hunter2'}",
  '[["hunter2"]]',
  `{"${HOOK}": "chat"}`,
  `{"url": "${HOOK}", "hunter2": true}`,
  `{"url": "${HOOK}", "secret": ["hunter2"]}`,
  `{"url": "${HOOK}", "minSeverity": "hunter2"}`,
  `{"name": "hunter2!", "url": "${HOOK}"}`,
  `url=${HOOK},secret=a,hunter2`,
  `url=${HOOK},secret=a,hunter2=`,
  'url=http://[hunter2',
])('the webhook %s is refused without being repeated', (webhooks) => {
  for (const way of [
    { flags: { webhooks } },
    { variables: { LES_WEBHOOKS: webhooks } },
    { file: `{"webhooks": ${webhooks}}` },
    { file: JSON.stringify({ webhooks }) },
  ]) {
    expect(refusalOf(way)).not.toBe('');
    expect(refusalOf(way)).not.toContain('hunter2');
  }
});

test('an error still says where the mistake is', () => {
  expect(refusalOf({ flags: { webhooks: `url=${HOOK},minSeverity=warnign` } })).toContain(
    '--webhooks > item 1 > minSeverity must be one of info, warning, critical. Did you mean "warning"?',
  );
});

test('no setting repeats a secret that was meant for another', () => {
  const misplaced = [HOOK, DATABASE, '{"token": "hunter2"}', '{"a": "hunter2"', `{"${HOOK}": []}`];
  for (const key of SETTING_KEYS)
    for (const value of misplaced)
      expect(refusalOf({ flags: { [key]: value } }), key).not.toContain('hunter2');
  expect(refusalOf({ file: `{"${DATABASE}": 1}` })).toContain('there is no setting "***"');
});

test('the public address takes no credentials', () => {
  for (const publicUrl of ['https://les.example/#token=a', 'https://a:b@les.example'])
    expect(refusalOf({ flags: { publicUrl } })).toContain('with no login');
});

test('a mistyped command line is not repeated', async () => {
  const lines = [['config', '--tokn=hunter2'], [DATABASE], ['up', '--webhooks', HOOK, HOOK]];
  for (const args of lines) {
    const { status, stderr } = await runLes(args, { env: { LES_DATA_DIR: makeFolder() } });
    expect(status).toBe(2);
    expect(stderr).toMatch(/^les: (?!.*hunter2)/s);
  }
});
