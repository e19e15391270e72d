import type { Logger } from 'pino';
import { repeat } from '#base';
import { describeError, saveSettingsRule, type Bus } from '#bus';
import type { RunningServer } from '#server';
import { largeMedia, smallMedia, troubledMedia, UNPLANNED, type PlannedMedia } from './media.js';
import { ETLS } from './pipeline.js';
import { SimulatedProcesses } from './processes.js';

export interface LabSize {
  etlProcesses: number;
  /** How many loads start at once. */
  media: number;
  /** How many of them are long. The lab keeps this many under way. */
  loading: number;
  /** How long a process spends on a batch, on average, in milliseconds. */
  batchTime: number;
}

interface LabOptions {
  bus: Bus;
  server: RunningServer;
  log: Logger;
  etlTimeoutMs: number;
  stop: AbortSignal;
}

const TICKS_PER_BATCH = 12;
/** What is left of Identify's pace, after the files that Expand and Carve send back to it. */
const IDENTIFY_SPARE = 0.8;
/** The congested queue starts with this many batches of work for each of its processes. */
const OCR_BATCHES = 120;

/** Keeps a simulated lab busy until `stop` aborts. */
export async function runLab(size: LabSize, options: LabOptions): Promise<void> {
  const { bus, server, log, etlTimeoutMs, stop } = options;
  const paceOf = ({ share, batch }: { share: number; batch: number }) =>
    size.etlProcesses * share * batch;
  const ocrBacklog = Math.ceil(paceOf(ETLS.ocr) * OCR_BATCHES);
  const troubled = troubledMedia(ocrBacklog);
  const share =
    (paceOf(ETLS.identify) * IDENTIFY_SPARE) / Math.max(1, size.loading - troubled.length);
  const plans = new Map<string, PlannedMedia>();
  let started = 0;

  async function start(plan: PlannedMedia): Promise<void> {
    const { path, name, investigation, priority } = plan;
    plans.set(path, plan);
    await server.startLoad({ path, name, investigation, priority });
    started += 1;
  }

  async function startMore(): Promise<void> {
    let unfinished = 0;
    for await (const _ of server.unfinishedMedia()) unfinished += 1;
    for (; unfinished < size.loading && !stop.aborted; unfinished++)
      await start(largeMedia(started, share));
  }

  const contentsOf = (path: string) => plans.get(path) ?? UNPLANNED;
  const processes = new SimulatedProcesses(
    { bus, batchMs: size.batchTime, contentsOf },
    size.etlProcesses,
    etlTimeoutMs,
  );
  await processes.enrol();
  const marks = { pattern: ETLS.ocr.queue, settings: { highWater: Math.ceil(ocrBacklog / 2) } };
  await saveSettingsRule(bus.db, marks, false);
  for (const plan of troubled) await start(plan);
  const firstLarge = started + size.media - size.loading;
  while (started < size.media && !stop.aborted)
    await start(started < firstLarge ? smallMedia(started) : largeMedia(started, share));

  const loads = Math.ceil(size.media / paceOf(ETLS.load) / 4);
  const onError = (error: unknown) =>
    log.error(`The simulation will try again: ${describeError(error)}`);
  const tickMs = Math.min(size.batchTime, etlTimeoutMs) / TICKS_PER_BATCH;
  await Promise.all([
    repeat(tickMs, stop, () => processes.work(loads, stop), onError),
    repeat(size.batchTime * 2, stop, startMore, onError),
  ]);
}
