/** What one run measured, by the figure's name and unit. */
export type Figures = Record<string, number>;

export function percentile(values: number[], share: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  return sorted[Math.max(Math.ceil(sorted.length * share) - 1, 0)] ?? NaN;
}

export async function secondsFor(work: () => Promise<unknown>): Promise<number> {
  const began = performance.now();
  await work();
  return (performance.now() - began) / 1000;
}

const shown = (value: number): string =>
  value.toLocaleString('en', { maximumSignificantDigits: 3 });

function summary(values: number[]): string {
  const median = shown(percentile(values, 0.5));
  if (values.length === 1) return median;
  return `${median} (${shown(Math.min(...values))} to ${shown(Math.max(...values))})`;
}

/** A Markdown table of medians and ranges, with a column for each set of runs. */
export function tableOf(columns: Map<string, Figures[]>): string {
  const sets = [...columns.values()];
  const rows = [
    ['figure', ...columns.keys()],
    ['---', ...sets.map(() => '---')],
    ...Object.keys(sets[0]?.[0] ?? {}).map((name) => [
      name,
      ...sets.map((runs) => summary(runs.map((run) => run[name] ?? NaN))),
    ]),
  ];
  return rows.map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}
