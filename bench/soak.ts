import { percentile, secondsFor } from './lab/figures.js';
import type { Benchmark } from './lab/lab.js';
import { drained, insertStatus } from './lab/traffic.js';
import { memoryOf } from './lab/usage.js';

const BURST = 100_000;

export const soak: Benchmark = {
  about:
    '20 million status rows in bursts of 100,000; the second quarter of the run against the last',
  runs: 1,
  async run(lab) {
    const site = await lab.site();
    const les = await lab.serve(site);
    const samples: { rate: number; memory: number; disk: number }[] = [];
    for (let sent = 0; sent < lab.sized(20_000_000); sent += BURST) {
      await insertStatus(site, sent, BURST);
      const seconds = await secondsFor(() => drained(site, sent + BURST));
      const { rows } = await site.pool.query<{ mb: number }>(
        "SELECT pg_total_relation_size('les')::float8 / 1e6 AS mb",
      );
      samples.push({ rate: BURST / seconds, memory: memoryOf(les.pid).nowMb, disk: rows[0]!.mb });
    }
    const quarter = Math.ceil(samples.length / 4);
    const median = (figure: keyof (typeof samples)[number], from: number): number =>
      percentile(
        samples
          .slice(from)
          .slice(0, quarter)
          .map((sample) => sample[figure]),
        0.5,
      );
    const drift = (figure: Parameters<typeof median>[0]): number =>
      median(figure, -quarter) / median(figure, quarter);
    return {
      'speed, late over early': drift('rate'),
      'server memory, late over early': drift('memory'),
      'queue on disk, late over early': drift('disk'),
      'queue on disk at its peak, MB': Math.max(...samples.map(({ disk }) => disk)),
      'server memory at its peak, MB': memoryOf(les.pid).peakMb,
    };
  },
};
