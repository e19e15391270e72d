import { readRegistry, type Bus, type Sql } from '#bus';
import { notProcessed, type Media, type Stage } from '#contract';
import type { MediaRecord } from '#monitor';
import { iso, type StoredBacklog } from '../../store/index.js';
import { readFailures } from './stage-failures.js';

type Counted = Pick<Stage, 'stage' | 'etls' | 'sent' | 'received' | 'firstAt' | 'lastAt'>;

interface Facts {
  record: Pick<MediaRecord, 'routeId' | 'bottleneck' | 'finishedAt'> | null;
  backlog: StoredBacklog[];
  counted: Counted[];
  /** Every kind of process on the bus, and how many of each are busy on this media. */
  processes: { stage: number; name: string; queue: string | null; busy: number }[];
}

async function readFacts(sql: Sql, id: string): Promise<Facts | undefined> {
  const { rows } = await sql.query<Facts>(
    `SELECT record, backlog,
       (SELECT coalesce(json_agg(t), '[]') FROM (
          SELECT stage, array_remove(array_agg(DISTINCT name), '') AS etls, sum(sent)::text AS sent,
                 sum(received)::text AS received, ${iso('to_timestamp(min(first_at) / 1000)')} AS "firstAt",
                 ${iso('to_timestamp(max(last_at) / 1000)')} AS "lastAt"
          FROM les.tally WHERE media_id = m.id AND sent + received > 0 GROUP BY stage) t) AS counted,
       (SELECT coalesce(json_agg(p), '[]') FROM (
          SELECT (record->>'stage')::bigint AS stage, record->>'name' AS name, record->>'queue' AS queue,
                 count(*) FILTER (WHERE state = 'busy' AND media_id = m.id) AS busy
          FROM les.process WHERE m.state IN ('loading', 'stalled') AND state <> 'gone'
          GROUP BY 1, 2, 3) p) AS processes
     FROM les.media m WHERE id = $1`,
    [id],
  );
  return rows[0];
}

/** A media's pipeline: the stages that have worked on it and, until it is finished, those to come. */
export async function readStages(bus: Bus, media: Media): Promise<Stage[]> {
  const { db: sql, maintenanceQueue, statusQueue } = bus;
  const facts = await readFacts(sql, media.id);
  if (!facts) return [];
  const { record, backlog, counted, processes } = facts;
  const registry = (await readRegistry(sql)).filter((etl) => etl.queue !== maintenanceQueue);
  const stages = new Map<number, Stage>();
  function at(stage: number, name = ''): Stage {
    const found = stages.get(stage) ?? {
      ...{ stage, etls: [], sent: '0', received: '0', firstAt: null, lastAt: null },
      ...{ waiting: 0, inFlight: 0, failed: 0, busyProcesses: 0, bottleneck: false },
      linear: registry.some((etl) => etl.stage === stage && etl.mode === 'linear'),
    };
    if (name && !found.etls.includes(name)) found.etls.push(name);
    stages.set(stage, found);
    return found;
  }

  for (const figures of counted) Object.assign(at(figures.stage), figures);
  for (const { stage, name, busy } of processes)
    if (busy > 0) at(stage, name).busyProcesses += busy;
  if (record && record.finishedAt === null) {
    for (const etl of registry) if (etl.routeId === record.routeId) at(etl.stage, etl.name);
  }
  for (const { queue, waiting, inFlight } of backlog) {
    const server = [...registry, ...processes].find((etl) => etl.queue === queue);
    const stage = at(server?.stage ?? 0, server?.name || queue);
    stage.waiting += waiting;
    stage.inFlight += inFlight;
    stage.bottleneck ||= queue === record?.bottleneck;
  }
  const failures = notProcessed(media) > 0 ? await readFailures(sql, media.id, statusQueue) : [];
  for (const failure of failures) {
    const { stage, name } =
      (failure.stage === null && registry.find((etl) => etl.queue === failure.queue)) || failure;
    const found = at(stage ?? 0);
    // A plan joins the names of ETLs that share a queue.
    for (const each of (name || failure.queue).split(', ')) at(found.stage, each);
    found.failed += failure.failed;
  }
  return [...stages.values()].sort((a, b) => a.stage - b.stage);
}
