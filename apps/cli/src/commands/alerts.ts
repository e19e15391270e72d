import type { Command } from '@commander-js/extra-typings';
import { allItems } from '#base';
import type { Alert, AlertKind } from '#contract';
import { listing, withLes } from '../client/action.js';
import type { Client } from '../client/index.js';
import { printJson, printLine } from '../process/terminal.js';
import { didYouMean, UsageError } from '../process/usage-error.js';
import { addSettings, CLIENT, parsedAs } from '../settings/index.js';
import { duration } from '../settings/values.js';

const ONE_A_LINE = 'print one JSON object a line';

async function kindOf(given: string | undefined): Promise<AlertKind | undefined> {
  const { alertKind } = await import('#contract');
  if (given === undefined || alertKind.safeParse(given).success) return given as AlertKind;
  const kinds = alertKind.options;
  throw new UsageError(`--kind must be one of ${kinds.join(', ')}.${didYouMean(given, kinds)}`);
}

async function waitingIds(les: Client, media?: string, kind = 'load-errors'): Promise<string[]> {
  const { routes } = await import('#contract');
  const { findMediaId } = await import('../client/media.js');
  const filter = { state: 'open' as const, kind: await kindOf(kind) };
  const mediaId = media === undefined ? undefined : await findMediaId(les, media);
  const open = await allItems((page) =>
    les.call(routes.listAlerts, { query: { ...page, ...filter } }),
  );
  return open
    .filter((alert) => !alert.acknowledgedAt && (!mediaId || alert.mediaId === mediaId))
    .map(({ id }) => id);
}

function stateOf({ kind, clearedAt, silencedUntil, acknowledgedAt }: Alert): string {
  if (clearedAt) return kind === 'load-finished' ? 'notice' : 'cleared';
  return silencedUntil ? 'silenced' : acknowledgedAt ? 'acknowledged' : 'open';
}

export function addAlerts(program: Command): void {
  const alerts = program.command('alerts').description('list, acknowledge and silence alerts');

  addSettings(alerts.command('list', { isDefault: true }), CLIENT)
    .description('the open alerts (the default)')
    .option('--all', 'the last 1,000, with cleared alerts and notices')
    .option('--json', ONE_A_LINE)
    .action(
      withLes(async ({ les, routes }, { all, json }) => {
        const query = { state: all ? undefined : ('open' as const), limit: 1000 };
        const { items } = await les.call(routes.listAlerts, { query });
        if (json) return items.forEach(printJson);
        return listing(items, all ? 'There has been no alert.' : 'No alert is open.', {
          ID: ({ id }) => id,
          RAISED: ({ raisedAt }) => raisedAt,
          SEVERITY: ({ severity }) => severity,
          STATE: stateOf,
          ALERT: ({ title, detail }) => `${title} ${detail}`,
        });
      }),
    );

  addSettings(alerts.command('acknowledge [id]'), CLIENT)
    .description('say that someone is seeing to an alert, or has seen the errors of a load')
    .alias('ack')
    .option('--media <media>', 'in place of an id: the errors of this load, by name or GUID')
    .option('--kind <kind>', 'in place of an id: every open alert of a kind, such as load-errors')
    .action(
      withLes(async ({ les, routes }, id, { media, kind }) => {
        if ([id, media, kind].filter((given) => given !== undefined).length !== 1)
          throw new UsageError('Give exactly one of an id, --media and --kind.');
        const ids = id === undefined ? await waitingIds(les, media, kind) : [id];
        if (ids.length === 0) printLine('No such alert waits to be acknowledged.');
        for (const each of ids) {
          const { title } = await les.call(routes.acknowledgeAlert, { params: { id: each } });
          printLine(`Acknowledged: ${title}`);
        }
      }),
    );

  addSettings(alerts.command('silence'), CLIENT)
    .description('silence every alert, one kind or one subject; prints the id of the silence')
    .requiredOption('--for <duration>', 'such as 30m or 2h', parsedAs('--for', duration()))
    .option('--kind <kind>', 'such as dead-letters')
    .option('--subject <subject>', "such as a queue's or an ETL's name")
    .option('--reason <text>', 'for whoever wonders why')
    .action(
      withLes(async ({ les, routes }, { for: ms, kind, subject, reason }) => {
        const body = { seconds: ms / 1000, kind: await kindOf(kind), subject, reason };
        printLine((await les.call(routes.createSilence, { body })).id);
      }),
    );

  addSettings(alerts.command('silences'), CLIENT)
    .description('the silences in force')
    .option('--json', ONE_A_LINE)
    .action(
      withLes(async ({ les, routes }, { json }) => {
        const { items } = await les.call(routes.listSilences);
        if (json) return items.forEach(printJson);
        return listing(items, 'Nothing is silenced.', {
          ID: ({ id }) => id,
          UNTIL: ({ until }) => until,
          KIND: ({ kind }) => kind ?? '(any)',
          SUBJECT: ({ subject }) => subject ?? '(any)',
          BY: ({ createdBy }) => createdBy,
          REASON: ({ reason }) => reason ?? '',
        });
      }),
    );

  addSettings(alerts.command('unsilence <id>'), CLIENT)
    .description('end a silence now')
    .action(
      withLes(async ({ les, routes }, id) => {
        await les.call(routes.endSilence, { params: { id } });
      }),
    );

  addSettings(alerts.command('webhooks'), CLIENT)
    .description('the webhooks, and how their deliveries stand')
    .option('--json', ONE_A_LINE)
    .action(
      withLes(async ({ les, routes }, { json }) => {
        const { items } = await les.call(routes.listWebhooks);
        if (json) return items.forEach(printJson);
        return listing(items, 'There is no webhook. The setting "webhooks" adds them.', {
          NAME: ({ name }) => name,
          HOST: ({ host }) => host,
          SIGNED: ({ signed }) => (signed ? 'yes' : 'no'),
          PENDING: ({ pending }) => pending,
          'LAST DELIVERY': ({ deliveredAt }) => deliveredAt ?? 'never',
          ERROR: ({ error }) => error ?? '',
        });
      }),
    );

  addSettings(alerts.command('test <webhook>'), CLIENT)
    .description('send a test event to a webhook')
    .action(
      withLes(async ({ les, routes }, name) => {
        const { error } = await les.call(routes.testWebhook, { params: { name } });
        if (error) throw new Error(`The test did not reach ${name}. ${error}`);
        printLine(`The test reached ${name}.`);
      }),
    );
}
