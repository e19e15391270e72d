import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { chromium, type Browser } from '@playwright/test';
import type { EtlProcess, Page } from '#contract';
import { percentile } from './lab/figures.js';
import type { Benchmark, Site } from './lab/lab.js';
import { until, type RunningLes } from './lab/les.js';
import { report, totalOf, underTraffic } from './lab/traffic.js';
import { memoryOf } from './lab/usage.js';

const TIMEOUT_MS = 2000;

/** Runs in the page, and notes when each new value of Sent is there. */
const WATCH_SENT = `{
  const figure = [...document.querySelectorAll('dt')].find((dt) => dt.textContent === 'Sent').nextSibling;
  window.seen = [];
  new MutationObserver(() => seen.push({ at: Date.now(), sent: Number(figure.textContent.replace(/\\D/g, '')) }))
    .observe(figure, { subtree: true, childList: true, characterData: true });
}`;

/** Milliseconds from before each INSERT until the load's page holds its figure, or a later one. */
async function probe(
  site: Site,
  les: RunningLes,
  browser: Browser,
  count: number,
): Promise<number[]> {
  const mediaId = randomUUID();
  await report(site, mediaId, 'Probe', 1);
  await until(() => les.api(`/media/${mediaId}`).catch(() => false));
  const page = await browser.newPage();
  await page.goto(`${les.url}/loads/${mediaId}#token=${les.token}`);
  await page.getByText('messages put on the bus').waitFor();
  await sleep(2000);
  await page.evaluate(WATCH_SENT);

  const probes: { at: number; sent: number }[] = [];
  for (let sent = 2; probes.length < count; sent++) {
    probes.push({ at: Date.now(), sent });
    await report(site, mediaId, 'Probe', sent);
    // An uneven pace, so that the probes do not fall into step with any poll.
    await sleep(40 + ((sent * 37) % 120));
  }
  // Not `waitForFunction`, whose polling the page's content security policy refuses.
  await until(() => page.evaluate(`seen.at(-1)?.sent === ${count + 1}`), 100);
  const seen = await page.evaluate<typeof probes>('seen');
  await page.close();
  return probes.map(({ at, sent }) => seen.find((change) => change.sent >= sent)!.at - at);
}

/** Milliseconds from each deadline, counted from before the last INSERT, until the API shows the timeout. */
async function timeouts(site: Site, les: RunningLes): Promise<number[]> {
  const late: number[] = [];
  while (late.length < 3) {
    const mediaId = randomUUID();
    const deadline = Date.now() + TIMEOUT_MS;
    await report(site, mediaId, 'Silent', 1);
    await sleep(TIMEOUT_MS - 100);
    const path = `/etls?state=timed-out&mediaId=${mediaId}`;
    await until(async () => (await les.api<Page<EtlProcess>>(path)).items.length);
    late.push(Date.now() - deadline);
  }
  return late;
}

export const latency: Benchmark = {
  about:
    '300 plain INSERTs, each until its figure changes in a browser: at rest, and beside 5,000 messages a second',
  async run(lab) {
    const site = await lab.site();
    const les = await lab.serve(site, '--etl-timeouts', `Silent=${TIMEOUT_MS}ms`);
    const browser = await chromium.launch(await lab.conditions.launchOptions());
    lab.later(() => browser.close());
    const probes = Math.max(lab.sized(300), 100);

    const atRest = await probe(site, les, browser, probes);
    const { busy, late } = await underTraffic(site, lab.sized(5000), async () => {
      await until(async () => (await totalOf(site, 'received')) > 0);
      return { busy: await probe(site, les, browser, probes), late: await timeouts(site, les) };
    });
    return {
      'at rest, median ms': percentile(atRest, 0.5),
      'at rest, p99 ms': percentile(atRest, 0.99),
      'under load, median ms': percentile(busy, 0.5),
      'under load, p99 ms': percentile(busy, 0.99),
      'timeout shown after its deadline, worst ms': Math.max(...late),
      'server memory at its peak, MB': memoryOf(les.pid).peakMb,
    };
  },
};
