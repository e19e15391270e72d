import type { Plan, PlannedEtl, Sql } from '#bus';
import { type FileOutcome, markedFiles, outcomeOf, unrecordedIs } from './outcomes.js';

/** The figure of the coverage in which one file is counted. Undefined if the ETL does not owe it. */
export async function findFileOutcome(
  sql: Sql,
  file: { mediaId: string; id: string },
  plan: Plan,
  etl: PlannedEtl,
  { ended, proved }: { ended: boolean; proved: boolean },
): Promise<FileOutcome | undefined> {
  const { rows } = await sql.query<{ outcome: FileOutcome }>(
    `SELECT ${outcomeOf(unrecordedIs(ended, proved))} AS outcome
     FROM (${markedFiles(plan, etl)}) m WHERE id = $2`,
    [file.mediaId, file.id],
  );
  return rows[0]?.outcome;
}
