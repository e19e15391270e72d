import { joinedRuns, type Media, type MediaRecord, type Process } from '#monitor';

/** As JSON holds it, with each bigint as decimal text. */
export type Stored<T> = { [K in keyof T]: T[K] extends bigint ? string : T[K] };

export function storedMedia(media: Media): Stored<MediaRecord> {
  const {
    tallies: _tallies,
    revision: _revision,
    touchedClock: _touchedClock,
    quiet: _quiet,
    provedClock: _provedClock,
    provedWork: _provedWork,
    queuedClock: _queuedClock,
    hidden: _hidden,
    audit: _audit,
    samples: _samples,
    explainedClock: _explainedClock,
    ...record
  } = media;
  return {
    ...record,
    sent: `${record.sent}`,
    received: `${record.received}`,
    writtenOff: `${record.writtenOff}`,
  };
}

export function mediaRecord(stored: Stored<MediaRecord>): MediaRecord {
  const { sent, received, writtenOff } = stored;
  return {
    ...stored,
    sent: BigInt(sent),
    received: BigInt(received),
    writtenOff: BigInt(writtenOff),
  };
}

export function storedProcess(process: Process): Stored<Process> {
  const { sent, received, runs } = process;
  return { ...process, sent: `${sent}`, received: `${received}`, runs: joinedRuns(runs) };
}

export function processRecord(stored: Stored<Process>): Process {
  return { ...stored, sent: BigInt(stored.sent), received: BigInt(stored.received) };
}

export interface StoredBacklog {
  queue: string;
  waiting: number;
  inFlight: number;
}
