import { randomBytes } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { LaunchOptions } from '@playwright/test';
import pg from 'pg';
import { openBus, type Bus } from '#bus';
import type { Postgres } from '../../apps/cli/src/postgres/index.js';
import type { Figures } from './figures.js';
import { LES, startLes, type RunningLes } from './les.js';

export interface Benchmark {
  about: string;
  /** For one that is too long to repeat, or that repeats by itself. */
  runs?: number;
  /** False for one that has no size. */
  sized?: boolean;
  run(lab: Lab): Promise<Figures>;
}

export interface Site {
  url: string;
  bus: Bus;
  /** With no time limit on a statement, for filling tables. */
  pool: pg.Pool;
}

export interface Conditions {
  postgres: Postgres;
  /** Where folders are made. */
  home: string;
  /** 1 for the full size. */
  scale: number;
  /** Counts from 0. */
  round: number;
  /** The real tree of small files. */
  tree: string;
  launchOptions(): Promise<LaunchOptions>;
}

/** What one run of a benchmark works with. All that it makes here ends with the run. */
export class Lab {
  private readonly endings: (() => Promise<unknown>)[] = [];

  constructor(readonly conditions: Conditions) {}

  sized(full: number): number {
    return Math.max(Math.round(full * this.conditions.scale), 1);
  }

  later(end: () => Promise<unknown>): void {
    this.endings.push(end);
  }

  async use<T>(work: (lab: Lab) => Promise<T>): Promise<T> {
    try {
      return await work(this);
    } finally {
      for (const end of this.endings.splice(0).reverse()) await end();
    }
  }

  /** Runs each alone in a lab of its own, starting with another one in each round. */
  async inTurn<Name extends string, T>(
    contenders: Record<Name, (lab: Lab) => Promise<T>>,
  ): Promise<Record<Name, T>> {
    const names = Object.keys(contenders) as Name[];
    const results = {} as Record<Name, T>;
    for (const index of names.keys()) {
      const name = names[(index + this.conditions.round) % names.length]!;
      results[name] = await new Lab(this.conditions).use(contenders[name]);
    }
    return results;
  }

  async folder(): Promise<string> {
    const folder = await mkdtemp(join(this.conditions.home, 'run-'));
    this.later(() => rm(folder, { recursive: true, force: true }));
    return folder;
  }

  /** A new database, in which nothing exists yet. */
  async site(): Promise<Site> {
    const name = `bench_${randomBytes(6).toString('hex')}`;
    const server = new pg.Pool({ connectionString: this.conditions.postgres.url });
    await server.query(`CREATE DATABASE ${name}`);
    const url = new URL(name, this.conditions.postgres.url).href;
    const pool = new pg.Pool({ connectionString: url }).on('error', () => {});
    const bus = openBus({ databaseUrl: url });
    this.later(async () => {
      await Promise.all([pool.end(), bus.close()]);
      await server.query(`DROP DATABASE ${name}`);
      await server.end();
    });
    return { url, bus, pool };
  }

  async start(args: string[]): Promise<RunningLes> {
    const les = await startLes(args);
    this.later(les.stop);
    return les;
  }

  async serve({ url }: Site, ...flags: string[]): Promise<RunningLes> {
    return this.start([
      LES,
      'serve',
      '--database-url',
      url,
      '--data-dir',
      await this.folder(),
      ...flags,
    ]);
  }
}
