import { allItems } from '#base';
import { GROUNDS, routes, type EtlProcess, type Media, type Queue, type Status } from '#contract';
import { printLine, printTable } from '../process/terminal.js';
import type { Client } from './index.js';
import { countsOf, progressOf, timeLeft } from './progress.js';

export interface Overview {
  status: Status;
  /** Every unfinished media, then the latest that are finished. */
  media: Media[];
  etls: EtlProcess[];
  queues: Queue[];
}

const LATEST_FINISHED = 20;

export async function fetchOverview(les: Client): Promise<Overview> {
  const status = await les.call(routes.getStatus);
  if (status.databaseError) return { status, media: [], etls: [], queues: [] };
  const unfinished = await allItems((page) =>
    les.call(routes.listMedia, { query: { ...page, state: 'unfinished' } }),
  );
  const [finished, etls, queues] = await Promise.all([
    les.call(routes.listMedia, { query: { state: 'finished', limit: LATEST_FINISHED } }),
    les.all(routes.listEtls),
    les.all(routes.listQueues),
  ]);
  // One that finished between the two calls is in both lists.
  const media = new Map([...unfinished, ...finished.items].map((item) => [item.id, item]));
  return { status, media: [...media.values()], etls, queues };
}

function roleOf({ observe, replay, leader, leaderNode }: Status): string {
  if (replay) return 'replaying';
  if (observe) return 'observing';
  if (leader) return 'the leader';
  return leaderNode ? `following ${leaderNode}` : 'with no leader';
}

function printSection(heads: string[], rows: (string | number)[][], ifEmpty: string): void {
  printLine();
  if (rows.length > 0) printTable([heads, ...rows]);
  else printLine(ifEmpty);
}

export function printOverview(url: string, { status, media, etls, queues }: Overview): void {
  const verbose = status.verbose ? ', verbose' : '';
  printLine(`Les ${status.version} at ${url}, ${roleOf(status)}${verbose}`);
  if (status.databaseError) return;
  if (status.deadLetters > 0) printLine(`Dead letters: ${status.deadLetters}`);
  for (const item of media) if (item.state === 'stalled') printLine(progressOf(item));

  printSection(
    ['MEDIA', 'STATE', 'GROUNDS', 'STAGE', 'DONE', 'MESSAGES', 'LEFT', 'ID'],
    media.map((item) => [
      item.name,
      item.paused ? 'paused' : item.state,
      item.proof ? GROUNDS[item.proof.basis].toLowerCase() : '',
      item.stage,
      `${Math.floor(item.percent)}%`,
      countsOf(item),
      timeLeft(item),
      item.id,
    ]),
    'No media yet. Load one with "les load PATH".',
  );
  printSection(
    ['ETL', 'PID', 'STATE', 'MEDIA'],
    etls
      .filter(({ state }) => state !== 'gone')
      .map(({ name, etlId, pid, state, mediaName }) => [
        name || etlId,
        pid,
        state,
        state === 'idle' ? '' : (mediaName ?? ''),
      ]),
    'No ETL is running.',
  );
  printSection(
    ['QUEUE', 'WAITING', 'IN FLIGHT', ''],
    queues.map(({ name, waiting, inFlight, estimated, paused }) => [
      name,
      `${estimated ? '~' : ''}${waiting}`,
      inFlight,
      paused ? 'paused' : '',
    ]),
    'No queue has been measured yet.',
  );
}
