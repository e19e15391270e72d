import { pause } from '#base';
import { haltMedia, readHalt, resumeMedia, type Bus } from '#bus';
import { notObeyingText, type HaltAnswer } from '#contract';
import { found, HttpError } from '../../http/index.js';
import { readMedia } from '../../store/index.js';
import { findNotObeying } from './not-obeying.js';

const DONE = { pause: 'paused', resume: 'resumed', stop: 'stopped' } as const;
const WANTED = { pause: 'paused', resume: undefined, stop: 'stopping' } as const;

/** A load that has just been retried or rerun still reads as ended, until the leader has heard of that. */
async function letLeaderReopen({ db }: Bus, id: string): Promise<void> {
  const unheard = `SELECT FROM les.notice n JOIN les.media m ON m.id = n.media_id
    WHERE m.id = $1 AND m.state LIKE 'complete%' LIMIT 1`;
  for (let looks = 0; looks < 100 && (await db.query(unheard, [id])).rowCount > 0; looks++)
    await pause(50);
}

/** Pauses, resumes or stops a load. Asking for what is already so changes nothing. */
export async function changeHalt(
  bus: Bus,
  id: string,
  change: keyof typeof DONE,
  by: string,
): Promise<HaltAnswer> {
  await letLeaderReopen(bus, id);
  return bus.db.transaction(
    async (sql) => {
      // Not the media's row: a resume may be long, and the leader must be free to write that.
      await sql.query("SELECT pg_advisory_xact_lock(hashtext('les halt'), hashtext($1))", [id]);
      const before = found(await readMedia(sql, id), `media ${id}`);
      const refusal = (why: string): HttpError =>
        new HttpError(409, `This load cannot be ${DONE[change]}: ${why}.`);
      if (before.finishedAt) throw refusal(`it has ended as ${before.state}`);
      const [halt, wanted] = [await readHalt(sql, id), WANTED[change]];
      if (halt !== wanted) {
        if (halt === 'stopping') throw refusal('it has been stopped');
        await (wanted ? haltMedia(sql, id, wanted, by) : resumeMedia(bus, sql, id, by));
      }
      const media = found(await readMedia(sql, id), `media ${id}`);
      const notObeying = change === 'resume' ? [] : await findNotObeying(bus, sql, media);
      return { ...media, notObeying, warning: notObeyingText(notObeying) };
    },
    { timeoutMs: 10 * 60_000 },
  );
}
