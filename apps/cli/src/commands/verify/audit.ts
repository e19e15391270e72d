import { plural } from '#base';
import { storable, type Coverage, type Plan, type PlannedEtl, type Sql } from '#bus';
import {
  countCoverage,
  gapsOf,
  LOAD_QUEUE,
  measureSource,
  unreadFiles,
  worksOnWholeMedia,
} from '#catalog';
import { OUTCOMES } from '#contract';
import type { Finding } from '#etls';

const differs = (text: string): Finding => ({ kind: 'differs', text });
const figures = (coverage: Coverage): string =>
  OUTCOMES.map((outcome) => `${coverage[outcome]} ${outcome}`).join(', ');

/** A file that the report already names as never read is no difference. */
async function* missingFromCatalog(sql: Sql, mediaId: string): AsyncGenerator<Finding> {
  for await (const page of unreadFiles(sql, mediaId)) {
    const paths = page.map(({ path }) => storable(path!));
    const { rows } = await sql.query<{ path: string }>(
      'SELECT path FROM les.omission WHERE media_id = $1 AND from_audit AND queue = $2 AND path = ANY($3)',
      [mediaId, LOAD_QUEUE, paths],
    );
    const named = new Set(rows.map(({ path }) => path));
    for (const path of paths)
      if (!named.has(path))
        yield differs(`${path}: listed in the source, but not in the catalog or the report`);
  }
}

async function* withoutReceipt(
  sql: Sql,
  mediaId: string,
  plan: Plan,
  etl: PlannedEtl,
): AsyncGenerator<Finding> {
  for await (const gaps of gapsOf(sql, mediaId, plan, etl))
    for (const { file } of gaps)
      yield differs(`${file.path}: no receipt from ${etl.name}, and not in the report`);
}

/** Repeats the closing audit, and holds it against what that found. It needs a transaction. */
export async function* auditAgain(
  sql: Sql,
  mediaId: string,
  plan: Plan | undefined,
): AsyncGenerator<Finding> {
  if (!plan?.audited) {
    const text = 'that each ETL processed each file. This load has no plan or receipts to audit.';
    yield { kind: 'unchecked', text };
    return;
  }
  const { coverage, files, bytes } = plan.audited;
  for (const stored of coverage) {
    const etl = plan.etls.find(({ queue }) => queue === stored.queue)!;
    if (!stored.proved) {
      if (stored.due > 0)
        yield {
          kind: 'unchecked',
          text: `which files ${etl.name} processed. It gave no receipts.`,
        };
    } else if (etl.queue === LOAD_QUEUE) yield* missingFromCatalog(sql, mediaId);
    // The report names such an ETL's failure once, and not file by file.
    else if (!(worksOnWholeMedia(etl) && stored.done === 0))
      yield* withoutReceipt(sql, mediaId, plan, etl);

    const now = await countCoverage(sql, mediaId, plan, etl, {
      ended: true,
      proved: stored.proved,
    });
    if (figures(now) !== figures(stored))
      yield differs(
        `the coverage of ${etl.name} was ${figures(stored)}, and is now ${figures(now)}`,
      );
  }
  const size = await measureSource(sql, mediaId);
  if (size.files !== files || size.bytes !== bytes) {
    const [was, is] = [{ files, bytes }, size].map(
      (of) => `${plural(of.files, 'file')} of ${of.bytes} bytes`,
    );
    yield differs(`the catalog had ${was} from the source, and now has ${is}`);
  }
  yield {
    kind: 'checked',
    text: `the coverage of ${plural(coverage.length, 'ETL')} against the plan`,
  };
}
