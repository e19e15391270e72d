import { joinedRuns, type Media, type MediaRecord, type Process, type Readings } from '#monitor';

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
    unclear: _unclear,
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

export function storedReadings(readings: Readings | undefined): string | null {
  return readings
    ? JSON.stringify(readings, (_, value: unknown) =>
        typeof value === 'bigint' ? `${value}` : value,
      )
    : null;
}

export function readingsOf(stored: string | null): Readings | undefined {
  const revive = (_: string, value: unknown): unknown =>
    typeof value === 'string' && /^\d+$/.test(value) ? BigInt(value) : value;
  return stored === null ? undefined : (JSON.parse(stored, revive) as Readings);
}
