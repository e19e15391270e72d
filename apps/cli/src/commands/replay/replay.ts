import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openRecording, startReplay, type ReplayEvent } from '#server';
import { reachLes } from '../../client/index.js';
import { fetchOverview } from '../../client/overview.js';
import { printOverview } from '../../client/print-overview.js';
import { ensureToken } from '../../data-folder/token.js';
import { inputBytes, namingFile } from '../../message-files/input.js';
import { startPostgres } from '../../postgres/index.js';
import { createLog } from '../../process/log.js';
import { whenAborted } from '../../process/stop-signal.js';
import { withTeardown } from '../../process/teardown.js';
import { printAside, printJson, printLine, reasonOf } from '../../process/terminal.js';
import { dashboardLines } from '../../services/banner.js';
import type { Settings } from '../../settings/index.js';

function describe({ at, mediaId, mediaName, text }: ReplayEvent): string {
  const about = mediaId ? `${mediaName ?? mediaId}: ` : '';
  return `${at.slice(0, 19).replace('T', ' ')} UTC  ${about}${text}`;
}

/** Plays a recording on a scratch database, and then removes all of it. */
export function replay(
  settings: Settings,
  path: string,
  { speed, exit, json }: { speed: number; exit?: boolean; json?: boolean },
  stop: AbortSignal,
): Promise<void> {
  return withTeardown(async (defer) => {
    const recording = await namingFile(path, async () => openRecording(await inputBytes(path)));
    const dataDir = await mkdtemp(join(tmpdir(), 'les-replay-'));
    defer(() => rm(dataDir, { recursive: true, force: true, maxRetries: 5 }));
    const postgres = await startPostgres(join(dataDir, 'postgres'), { durable: false });
    defer(postgres.close);

    const { host, port, basePath } = settings;
    const token = settings.token ?? ensureToken(dataDir);
    // The events are printed, so the log would only repeat them.
    const log = createLog(settings, 'les');
    if (log.level === 'info') log.level = 'error';
    let differences = 0;
    const server = await startReplay(recording, {
      ...{ databaseUrl: postgres.url, log, host, port, basePath, token, speed },
      onEvent(event) {
        if (event.kind === 'differs') differences++;
        if (json) printJson(event);
        else printLine(describe(event));
      },
    });
    defer(() => server.stop());
    for (const line of await dashboardLines({ ...settings, dataDir }, server, process.stderr))
      printAside(line);

    const failure = await Promise.race([
      namingFile(path, () => server.played).catch((error: Error) => error),
      whenAborted(stop),
    ]);
    if (stop.aborted) return;
    const overview = await fetchOverview(await reachLes({ ...settings, url: server.url, token }));
    if (json) printJson({ kind: 'end', at: overview.status.now, differences, ...overview });
    else printOverview(server.url, overview, true);
    const fault =
      failure ??
      (differences > 0 &&
        new Error(`The replay differs from the recording at ${differences} steps.`));
    if (!fault)
      printAside('The replay has ended, with the same timeouts and outcomes as were recorded.');
    if (!exit) {
      if (fault) printAside(reasonOf(fault));
      printAside('The dashboard shows its last moment. Ctrl-C stops it, and nothing is kept.');
      await whenAborted(stop);
    }
    if (fault) throw fault;
  });
}
