import { findFileOutcome, takesFiles, type CatalogFile } from '#catalog';
import type { JourneyStep, Media } from '#contract';
import { planOf, type Planner } from '../../store/index.js';

/** A file's receipts are found by reading all those of its media. */
const SEARCH_MS = 60_000;

/** Each ETL that owes the file, judged as the coverage judges it. */
export async function readJourney(
  planner: Planner,
  media: Media,
  file: CatalogFile,
): Promise<JourneyStep[]> {
  const plan = await planOf(planner, media.id);
  if (!plan || file.kind !== 'file') return [];
  const ended = media.finishedAt !== null;
  const audited = ended ? plan.audited?.coverage : undefined;
  const sql = planner.bus.db.within(SEARCH_MS);
  const journey: JourneyStep[] = [];
  for (const etl of plan.etls.filter(takesFiles)) {
    const { name, queue, stage, kit } = etl;
    const proved =
      audited?.find((row) => row.queue === queue)?.proved ?? (plan.started !== null && kit);
    const outcome = await findFileOutcome(sql, file, plan, etl, { ended, proved });
    if (outcome) journey.push({ etl: name, queue, stage, outcome, proved });
  }
  return journey.sort((a, b) => a.stage - b.stage);
}
