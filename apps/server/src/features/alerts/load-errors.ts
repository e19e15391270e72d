import type { Sql } from '#bus';
import type { Step } from '../../context/index.js';
import { readSomeMedia } from '../../store/index.js';
import { endedWithErrors, loadErrors } from './causes.js';
import { addUntold, clearAbout } from './store/alerts.js';

/**
 * Each end of a load replaces the alert for its previous end, so that an acknowledgement covers only
 * the errors that someone could have seen. The timeline has every end, also one that is not announced.
 */
export async function noteErrors(sql: Sql, { effects }: Step): Promise<void> {
  const ends = effects.timeline.filter(({ kind }) => kind === 'finished');
  const ids = [...new Set(ends.map(({ mediaId }) => mediaId))];
  if (ids.length === 0) return;
  await clearAbout(sql, 'load-errors', ids);
  const ended = await readSomeMedia(sql, ids);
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
