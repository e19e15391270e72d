import type { Media, Stage } from '#contract';

/** Adds a row for what no ETL sent, such as the load itself, so that the column adds up. */
export function withOtherSenders(stages: Stage[], media: Pick<Media, 'sent'>): Stage[] {
  const rest = stages.reduce((left, { sent }) => left - BigInt(sent), BigInt(media.sent));
  if (rest <= 0n) return stages;
  const others = {
    ...{ stage: 0, etls: ['Les and other senders'], sent: `${rest}`, received: '0' },
    ...{ waiting: 0, inFlight: 0, failed: 0, busyProcesses: 0, linear: false, bottleneck: false },
    ...{ firstAt: null, lastAt: null },
  };
  return [others, ...stages];
}
