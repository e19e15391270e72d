import { resolve, win32 } from 'node:path';
import { createInterface } from 'node:readline/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { everyItem } from '#base';
import {
  argumentFault,
  destructiveChoice,
  guid,
  routes,
  type MaintenanceArguments,
  type MaintenanceChoice,
  type MaintenancePreview,
  type MaintenanceRun,
} from '#contract';
import { reachLes, type Client } from '../../client/index.js';
import { findMediaId } from '../../client/media.js';
import { retryWhileUnreachable } from '../../client/wait.js';
import { printJson, printLine } from '../../process/terminal.js';
import { UsageError } from '../../process/usage-error.js';
import type { Settings } from '../../settings/index.js';

type Options = Partial<
  Record<'media' | 'investigation' | 'path', string> &
    Record<'reindex' | 'preview' | 'yes' | 'wait' | 'json', boolean>
>;

const POLL_MS = 250;

async function findInvestigationId(les: Client, wanted: string): Promise<string> {
  const whole = guid.safeParse(wanted.replace(/^\{(.*)\}$/, '$1'));
  if (whole.success) return whole.data;
  for await (const { id, name } of everyItem((query) =>
    les.call(routes.listInvestigations, { query }),
  )) {
    if (name === wanted) return id;
  }
  throw new Error(`No investigation is called "${wanted}".`);
}

function printPreview({ summary, removes, keeps }: MaintenancePreview): void {
  printLine(summary);
  for (const { what, count } of removes)
    printLine(`  ${what}${count === null ? '' : `: ${count}`}`);
  keeps.forEach((sentence) => printLine(sentence));
}

async function confirm(): Promise<void> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await terminal.question('Go on? [y/N] ').catch(() => '');
  terminal.close();
  if (!/^\s*y(es)?\s*$/i.test(answer)) throw new Error('Nothing was sent.');
}

/** A run that is only `taken` has ended for us once its message has left the queue. */
async function waitForRun(les: Client, id: string): Promise<MaintenanceRun> {
  for (; ; await sleep(POLL_MS)) {
    const run = await retryWhileUnreachable(() =>
      les.call(routes.getMaintenanceRun, { params: { id } }),
    );
    if (!run.open) return run;
  }
}

async function stepsOf(les: Client, first: MaintenanceRun): Promise<MaintenanceRun[]> {
  if (!first.reclaimId) return [first];
  const query = { reclaimId: first.reclaimId };
  return (await les.call(routes.listMaintenanceRuns, { query })).items.reverse();
}

export async function maintain(
  task: MaintenanceChoice,
  options: Options,
  settings: Settings,
): Promise<void> {
  const { media, investigation, path, reindex, json } = options;
  const given = { mediaId: media, investigationId: investigation, path, reindex };
  const fault = argumentFault(task, given, (name) => `--${name.replace(/Id$/, '')}`);
  if (fault) throw new UsageError(fault);
  const destructive = destructiveChoice.safeParse(task).data;
  if (options.preview && !destructive)
    throw new UsageError(`${task} removes nothing, so it has no preview.`);

  const les = await reachLes(settings);
  const body: MaintenanceArguments = {
    mediaId: media && (await findMediaId(les, media)),
    investigationId: investigation && (await findInvestigationId(les, investigation)),
    path: path && (win32.isAbsolute(path) ? path : resolve(path)),
    reindex,
  };
  const asks = process.stdin.isTTY && !options.yes && !json;
  if (destructive && (options.preview || asks)) {
    const request = { params: { task: destructive }, query: { mediaId: body.mediaId } };
    (json ? printJson : printPreview)(await les.call(routes.previewMaintenance, request));
    if (options.preview) return;
    await confirm();
  }

  const first = await les.call(routes.startMaintenance, { params: { task }, body });
  if (!json) printLine(`${task} is on the maintenance queue, as run ${first.id}`);
  if (!options.wait) return json ? printJson(first) : undefined;
  for (const step of await stepsOf(les, first)) {
    const run = await waitForRun(les, step.id);
    if (json) printJson(run);
    else printLine(`${run.task}: ${run.state}. ${run.detail}`);
    if (run.state === 'failed' || run.state === 'cancelled') process.exitCode = 1;
  }
}
