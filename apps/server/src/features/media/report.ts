import { everyItem } from '#base';
import { readPlan } from '#bus';
import type { Intervention, LoadReport, Media, Omission, TimelineEntry } from '#contract';
import type { Context } from '../../context/index.js';
import type { QueueMask } from '../../http/index.js';
import { iso, readCoverage } from '../../store/index.js';
import { listCauses, listOmissions, listTimeline } from './events.js';
import { listInterventions } from './interventions.js';
import { readStages } from './stages.js';

export const SUMMING_UP_MS = 5 * 60_000;

/** A report is streamed, since a bad load may have a million omissions and must list every one. */
export interface Report extends Omit<LoadReport, 'interventions' | 'timeline' | 'omissions'> {
  interventions: AsyncIterable<Intervention>;
  timeline: AsyncIterable<TimelineEntry>;
  omissions: AsyncIterable<Omission>;
}

export async function openReport({ bus, node, options }: Context, media: Media): Promise<Report> {
  const { db } = bus;
  const { rows } = await db.query<{ now: string }>(`SELECT ${iso('now()')} AS now`);
  return {
    generatedAt: rows[0]!.now,
    version: node.version,
    media,
    started: (await readPlan(db, media.id))?.started ?? null,
    files: media.files,
    bytes: media.bytes,
    coverage: await readCoverage({ bus, options }, media),
    causes: await listCauses(db.within(SUMMING_UP_MS), media.id),
    stages: await readStages(bus, media),
    interventions: everyItem((query) => listInterventions(db, media, query)),
    timeline: everyItem((query) => listTimeline(db, media.id, query, 'asc')),
    omissions: everyItem((query) => listOmissions(db, media.id, query)),
  };
}

export function maskReport(report: Report, mask?: QueueMask): Report {
  if (!mask) return report;
  const { interventions, timeline, omissions, ...head } = report;
  return {
    ...mask.apply(head),
    interventions: mask.each(interventions),
    timeline: mask.each(timeline),
    omissions: mask.each(omissions),
  };
}

export async function* reportAsJson({
  interventions,
  timeline,
  omissions,
  ...head
}: Report): AsyncGenerator<string> {
  yield JSON.stringify(head).slice(0, -1);
  for (const [name, items] of Object.entries({ interventions, timeline, omissions })) {
    yield `,"${name}":[`;
    let separator = '';
    for await (const item of items) {
      yield separator + JSON.stringify(item);
      separator = ',';
    }
    yield ']';
  }
  yield '}';
}
