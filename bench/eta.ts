import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { registerEtl, send } from '#bus';
import { NIL_GUID, type FileMessage } from '#codec';
import type { Media } from '#contract';
import { defineEtl, runEtl } from '#etl';
import { percentile, type Figures } from './lab/figures.js';
import type { Benchmark, Lab } from './lab/lab.js';
import { LES, until, type RunningLes } from './lab/les.js';

/**
 * Notes a load's time left four times a second, and afterwards holds each against the true end.
 * One that leaves out a stage counts as no estimate.
 */
async function follow(les: RunningLes, id: string, name: string): Promise<Figures> {
  const said: { at: number; seconds: number | null }[] = [];
  await until(async () => {
    const { etaSeconds, etaIsPartial, finishedAt } = await les.api<Media>(`/media/${id}`);
    said.push({ at: performance.now() / 1000, seconds: etaIsPartial ? null : etaSeconds });
    return finishedAt;
  }, 250);
  const [start, end] = [said[0]!.at, said.pop()!.at];
  const judged = said.filter(({ at }) => at >= start + (end - start) / 4);
  const errors = judged.flatMap(({ at, seconds }) =>
    seconds === null ? [] : (100 * Math.abs(at + seconds - end)) / (end - at),
  );
  return {
    [`${name}: length, s`]: end - start,
    [`${name}: median error, %`]: percentile(errors, 0.5),
    [`${name}: share of the time with an estimate, %`]: (100 * errors.length) / judged.length,
  };
}

function fileOf(mediaId: string): FileMessage {
  const ids = { fileId: randomUUID(), parentId: NIL_GUID, mediaId, depotId: NIL_GUID };
  const nothing = { offset: 0n, length: 0n, signature: 0, types: [], depotFilename: '', md5: '' };
  return { kind: 'file', ...ids, ...nothing, fileType: 1 };
}

/** Two stages, whose times vary from file to file. The second is the slower. */
async function steady(lab: Lab): Promise<Figures> {
  const site = await lab.site();
  const { bus } = site;
  const les = await lab.serve(site);
  const stage = (name: string, number: number, meanMs: number, next?: string) =>
    defineEtl({
      ...{ name, queue: name, stage: number },
      async handle(job) {
        await sleep(-meanMs * Math.log(1 - Math.random()));
        if (next) job.send(job.message, next);
      },
    });
  const etls = [stage('first', 2, 8, 'second'), stage('second', 3, 10)];
  for (const etl of etls) await registerEtl(bus, etl);
  const id = randomUUID();
  const files = Array.from({ length: 3000 }, () => ({ message: fileOf(id), queue: 'first' }));
  await bus.db.transaction((sql) => send(bus, sql, files));
  await until(() => les.api(`/media/${id}`).catch(() => false));
  for (const etl of etls) lab.later(runEtl(etl, { bus }).stop);
  return follow(les, id, 'steady');
}

async function real(lab: Lab): Promise<Figures> {
  const les = await lab.start([LES, 'up', '--data-dir', await lab.folder()]);
  const load = async (name: string): Promise<Figures> => {
    const { id } = await les.api<Media>('/media', { path: lab.conditions.tree });
    return follow(les, id, name);
  };
  return { ...(await load('real tree')), ...(await load('real tree, loaded again')) };
}

export const eta: Benchmark = {
  about:
    'the error of the time left, from a quarter of the way onward: on a steady load, and on a real tree through every built-in ETL',
  sized: false,
  async run(lab) {
    const figures = await lab.inTurn({ steady, real });
    return { ...figures.steady, ...figures.real };
  },
};
