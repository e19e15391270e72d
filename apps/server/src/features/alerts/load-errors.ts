import type { Sql } from '#bus';
import type { Step } from '../../context/index.js';
import { readSomeMedia } from '../../store/index.js';
import { endedWithErrors, loadErrors } from './causes.js';
import { addUntold, clearAbout } from './store/alerts.js';

/** A load can gain an error after its end, such as a status message that cannot be read. */
function withNewErrors({ input }: Step): string[] {
  return input.notices.flatMap((notice) => {
    if (notice.type !== 'books') return [];
    const { mediaId, deadLetters = 0, lost = 0, problems = 0 } = notice;
    return deadLetters + lost + problems > 0 ? [mediaId] : [];
  });
}

/**
 * Each end of a load replaces the alert for its previous end, so that an acknowledgement covers only
 * the errors that someone could have seen. The timeline has every end, also one that is not announced.
 */
export async function noteErrors(sql: Sql, step: Step): Promise<void> {
  const ends = step.effects.timeline.filter(({ kind }) => kind === 'finished');
  const ids = [...ends.map(({ mediaId }) => mediaId), ...withNewErrors(step)];
  if (ids.length === 0) return;
  const ended = (await readSomeMedia(sql, ids)).filter(({ finishedAt }) => finishedAt !== null);
  await clearAbout(
    sql,
    'load-errors',
    ended.map(({ id }) => id),
  );
  // The `load-finished` notice tells the webhooks of the same end.
  await addUntold(
    sql,
    ended.filter(({ state }) => state === 'complete-with-errors').map(loadErrors),
  );
}

/** Clears the alert of a media that was deleted or has no errors left, and follows a change of name. */
export async function reviewErrors(sql: Sql): Promise<void> {
  await sql.query(
    `UPDATE les.alert a SET cleared_at = now() WHERE kind = 'load-errors' AND cleared_at IS NULL
       AND NOT EXISTS (SELECT FROM les.media m WHERE m.id = a.media_id AND m.state NOT IN ('unseen', 'deleted', 'complete'))`,
  );
  await sql.query(
    `UPDATE les.alert a SET title = left(format($1, m.name), 400) FROM les.media m
     WHERE kind = 'load-errors' AND cleared_at IS NULL AND m.id = a.media_id
       AND title <> left(format($1, m.name), 400)`,
    [endedWithErrors('%s')],
  );
}
