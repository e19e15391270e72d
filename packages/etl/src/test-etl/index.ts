import { randomUUID } from 'node:crypto';
import { CONTENT_TYPES } from '#catalog';
import type { FileMessage, Message } from '#codec';
import { checkDefinition } from '../check-definition.js';
import type { EtlDefinition } from '../definition.js';
import { RunningJob } from '../job.js';
import { busWithoutDatabase } from './no-database.js';
import type { TestResult } from './result.js';
import { describeFile, type TestFile } from './test-file.js';
import { TestHost } from './test-host.js';

export type { TestFile, TestResult };

export interface TestOptions {
  /** Fields to change in the file's message. Its `fileType` is by default the first that the ETL takes. */
  message?: Partial<FileMessage>;
  /** The state of a checkpoint, to test a try that goes on from it. */
  resumeFrom?: unknown;
}

async function handleOnce(etl: EtlDefinition<Message>, host: TestHost, job: RunningJob) {
  await etl.setUp?.(host.bus);
  try {
    await etl.beforeBatch?.([job.message], job.sql);
    await etl.handle(job);
    await job.adding;
    job.phase = 'returned';
    await host.commit(job);
  } catch (error) {
    job.phase = 'failed';
    throw error;
  } finally {
    await etl.tearDown?.();
  }
}

/** Runs an ETL on one file, once, with no database. It rejects with whatever the handler throws. */
export async function testEtl<M extends Message>(
  definition: EtlDefinition<M>,
  file: TestFile,
  options: TestOptions = {},
): Promise<TestResult> {
  checkDefinition(definition);
  const etl = definition as unknown as EtlDefinition<Message>;
  const { name, queue, mode, kinds = [mode === 'linear' ? 'stage-start' : 'file'] } = etl;
  if (!kinds.includes('file'))
    throw new Error(
      `testEtl gives an ETL a file, and ${name} takes ${kinds.join(' or ')} messages`,
    );

  let neededSql: Error | undefined;
  const bus = busWithoutDatabase(name, (error) => (neededSql ??= error));
  const described = await describeFile(file, etl.fileTypes?.[0] ?? CONTENT_TYPES.any);
  const message = { ...described.message, ...options.message };
  // Contents may be too large for a row, and the job reads them from the message.
  const columns = bus.codec.encodeRow({ ...message, contents: undefined });
  const row = { ...columns, QueueItemID: randomUUID(), QueueItemAvailable: false };
  const claim = {
    token: randomUUID(),
    queue,
    owner: { etlId: randomUUID(), pid: process.pid, name },
    rows: [row],
    earlier: options.resumeFrom === undefined ? null : { failures: 1, state: options.resumeFrom },
  };
  const host = new TestHost(bus, claim, described.name, () => etl.beforeCommit?.());
  await handleOnce(etl, host, new RunningJob(host, row, message)).catch((error: unknown) => {
    throw neededSql ?? error;
  });
  // A handler that caught the error has not done what it would do with a database.
  if (neededSql) throw neededSql;
  return host.result;
}
