import type { Command } from 'commander';
import type { AlertKind } from '#contract';
import { parsedAs } from '../settings/flags.js';
import { addSettings, CLIENT, settingsOf } from '../settings/index.js';
import { duration } from '../settings/values.js';
import { printJson, printLine, printTable } from '../process/terminal.js';
import { didYouMean, UsageError } from '../process/usage-error.js';

async function reach(command: Command) {
  const { routes } = await import('#contract');
  const { reachLes } = await import('../client/index.js');
  return { routes, les: await reachLes(settingsOf(command)) };
}

async function kindOf(given: string | undefined): Promise<AlertKind | undefined> {
  const { alertKind } = await import('#contract');
  if (given === undefined || alertKind.safeParse(given).success) return given as AlertKind;
  const kinds = alertKind.options;
  throw new UsageError(`--kind must be one of ${kinds.join(', ')}.${didYouMean(given, kinds)}`);
}

export function addAlerts(program: Command): void {
  const alerts = program.command('alerts').description('list, acknowledge and silence alerts');
  const add = (usage: string, about: string, isDefault = false) =>
    addSettings(alerts.command(usage, { isDefault }).description(about), CLIENT);

  add('list', 'the open alerts (the default)', true)
    .option('--all', 'the last 1,000, with cleared alerts and notices')
    .option('--json', 'print one JSON object a line')
    .action(async ({ all, json }, command) => {
      const { routes, les } = await reach(command);
      const query = { state: all ? undefined : ('open' as const), limit: 1000 };
      const { items } = await les.call(routes.listAlerts, { query });
      if (json) return items.forEach(printJson);
      if (items.length === 0)
        return printLine(all ? 'There has been no alert.' : 'No alert is open.');
      printTable([
        ['ID', 'RAISED', 'SEVERITY', 'STATE', 'ALERT'],
        ...items.map((alert) => {
          const { id, raisedAt, severity, clearedAt, acknowledgedAt, silencedUntil } = alert;
          const over = clearedAt && (alert.kind === 'load-finished' ? 'notice' : 'cleared');
          const state =
            over ?? (silencedUntil ? 'silenced' : acknowledgedAt ? 'acknowledged' : 'open');
          return [id, raisedAt, severity, state, `${alert.title} ${alert.detail}`];
        }),
      ]);
    });

  add('acknowledge <id>', 'say that someone is seeing to an alert')
    .alias('ack')
    .action(async (id, _options, command) => {
      const { routes, les } = await reach(command);
      const { title } = await les.call(routes.acknowledgeAlert, { params: { id } });
      printLine(`Acknowledged: ${title}`);
    });

  add('silence', 'silence every alert, one kind or one subject; prints the id of the silence')
    .requiredOption('--for <duration>', 'such as 30m or 2h', parsedAs('--for', duration()))
    .option('--kind <kind>', 'such as dead-letters')
    .option('--subject <subject>', "such as a queue's or an ETL's name")
    .option('--reason <text>', 'for whoever wonders why')
    .action(async ({ for: ms, kind, subject, reason }, command) => {
      const body = { seconds: ms / 1000, kind: await kindOf(kind), subject, reason };
      const { routes, les } = await reach(command);
      printLine((await les.call(routes.createSilence, { body })).id);
    });

  add('silences', 'the silences in force')
    .option('--json', 'print one JSON object a line')
    .action(async ({ json }, command) => {
      const { routes, les } = await reach(command);
      const { items } = await les.call(routes.listSilences);
      if (json) return items.forEach(printJson);
      if (items.length === 0) return printLine('Nothing is silenced.');
      printTable([
        ['ID', 'UNTIL', 'KIND', 'SUBJECT', 'BY', 'REASON'],
        ...items.map(({ id, until, kind, subject, createdBy, reason }) => [
          id,
          until,
          kind ?? '(any)',
          subject ?? '(any)',
          createdBy,
          reason ?? '',
        ]),
      ]);
    });

  add('unsilence <id>', 'end a silence now').action(async (id, _options, command) => {
    const { routes, les } = await reach(command);
    await les.call(routes.endSilence, { params: { id } });
  });

  add('webhooks', 'the webhooks, and how their deliveries stand')
    .option('--json', 'print one JSON object a line')
    .action(async ({ json }, command) => {
      const { routes, les } = await reach(command);
      const { items } = await les.call(routes.listWebhooks);
      if (json) return items.forEach(printJson);
      if (items.length === 0)
        return printLine('There is no webhook. The setting "webhooks" adds them.');
      printTable([
        ['NAME', 'HOST', 'SIGNED', 'PENDING', 'LAST DELIVERY', 'ERROR'],
        ...items.map(({ name, host, signed, pending, deliveredAt, error }) => [
          name,
          host,
          signed ? 'yes' : 'no',
          pending,
          deliveredAt ?? 'never',
          error ?? '',
        ]),
      ]);
    });

  add('test <webhook>', 'send a test event to a webhook').action(
    async (name, _options, command) => {
      const { routes, les } = await reach(command);
      const { error } = await les.call(routes.testWebhook, { params: { name } });
      if (error) throw new Error(`The test did not reach ${name}. ${error}`);
      printLine(`The test reached ${name}.`);
    },
  );
}
