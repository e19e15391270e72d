import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { writeSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';

const MISHAPS = {
  kill: () => process.kill(process.pid, 'SIGKILL'),
  loop() {
    for (;;);
  },
  /** On thawing it goes straight to its acknowledgement. */
  freeze() {
    writeSync(1, 'freezing\n');
    process.kill(process.pid, 'SIGSTOP');
  },
  linger: (job) => job.waitFor(once(process, 'SIGTERM')),
  hang: () => new Promise(() => {}),
  throw() {
    throw new Error('it cannot be opened');
  },
  fill: () => writeFile('/dev/full', 'contents'),
};

/** Does what the test has written in the table `script` for this ETL and file. */
async function obey(job, etl, file) {
  for (;;) {
    const { rows } = await job.sql.query('SELECT act FROM script WHERE etl = $1 AND file = $2', [
      etl,
      file,
    ]);
    if (rows[0]?.act !== 'hold') return MISHAPS[rows[0]?.act]?.(job);
    await job.waitFor(sleep(100, null, { signal: job.signal }));
  }
}

/** An ETL that lists what it did in the table `done`, which has no key to hide a double. */
export function scripted(definition, members = () => []) {
  const { name } = definition;
  return {
    queue: name,
    ...definition,
    async handle(job) {
      const { message } = job;
      const file = message.kind === 'file' ? message.depotFilename : message.kind;
      job.progress({ subject: file });
      job.write((sql) =>
        sql.query('INSERT INTO done VALUES ($1, $2, $3, $4)', [
          message.mediaId,
          name,
          file,
          process.pid,
        ]),
      );
      for (const member of members(file))
        job.send({ ...message, fileId: randomUUID(), depotFilename: member }, 'inspect');
      await obey(job, name, file);
    },
  };
}
