import type { MediaDetail, Stage } from '#contract';

export interface StageBar {
  stage: Stage;
  /** In milliseconds from the start of the axis. Null for a stage that has not reported. */
  span: { from: number; to: number } | null;
}

/** Lays a load's stages on one axis, from its start to its end or to now. */
export function stageBars(
  { stages, startedAt, finishedAt }: Pick<MediaDetail, 'stages' | 'startedAt' | 'finishedAt'>,
  now: number,
): { length: number; bars: StageBar[] } {
  const reports = stages
    .flatMap(({ firstAt, lastAt }) => [firstAt ?? [], lastAt ?? []].flat())
    .map(Date.parse);
  const start = Math.min(Date.parse(startedAt), ...reports);
  const end = Math.max(finishedAt ? Date.parse(finishedAt) : now, ...reports);
  const bars = stages.map((stage) => {
    const { firstAt, lastAt, busyProcesses } = stage;
    if (!firstAt || !lastAt) return { stage, span: null };
    const to = !finishedAt && busyProcesses > 0 ? end : Date.parse(lastAt);
    return { stage, span: { from: Date.parse(firstAt) - start, to: to - start } };
  });
  return { length: Math.max(1, end - start), bars };
}
