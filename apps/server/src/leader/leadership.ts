import { pause } from '#base';
import {
  createBusTables,
  describeError,
  isMissingTable,
  isOutage,
  migrate,
  registerEtl,
} from '#bus';
import { setUpCatalog } from '#catalog';
import type { Context, Feature, Step } from '../context/index.js';
import { hasCatalog } from '../store/index.js';
import { MIGRATIONS } from '../store/schema/index.js';
import { DeposedError, endFrozenLeader, resign, tryToLead, type Lease } from './lease.js';
import { logStep } from './log-step.js';
import { leadingMode } from './mode.js';
import { observingMode } from './observing.js';
import { Term } from './term.js';

const CAMPAIGN_MS = 250;
const RETRY_MS = 500;
const ANSWER_WITHIN_MS = 4000;

type Leading = Pick<Term, 'run'>;
export type BeginTerm = (context: Context, features: Feature[], lease: Lease) => Promise<Leading>;

const beginBusTerm: BeginTerm = (context, features, lease) => {
  const { bus, options } = context;
  const mode = options.observe ? observingMode(context) : leadingMode(bus, features, options.etls);
  return Term.begin(context, features, lease, mode);
};

/** A node's life: it makes the tables, then leads whenever it can, through any outage. */
export class Leadership {
  private readonly quietLevel: string;
  private term: Leading | null = null;

  constructor(
    private readonly context: Context,
    private readonly features: Feature[],
    private readonly beginTerm = beginBusTerm,
  ) {
    this.quietLevel = context.log.level;
  }

  /** A first attempt. It lets an outage pass, but throws for a database that refuses us. */
  async start(): Promise<void> {
    try {
      await this.campaign();
    } catch (error) {
      if (!isOutage(error)) throw error;
      this.setError(describeError(error));
    }
  }

  async run(signal: AbortSignal): Promise<void> {
    const { bus, node } = this.context;
    while (!signal.aborted) {
      try {
        if (!this.term) await this.campaign();
        if (this.term) await this.term.run(signal, (step) => this.stepped(step));
        else await pause(CAMPAIGN_MS, signal);
      } catch (error) {
        await this.stepDown(error);
        await pause(RETRY_MS, signal);
      }
    }
    if (node.leader) await resign(bus.db.within(ANSWER_WITHIN_MS), node.name).catch(() => {});
    node.leader = false;
  }

  private async prepare(): Promise<void> {
    const { bus, log, options, node } = this.context;
    await bus.prepare((text) => log.warn(text));
    for (const [name, steps] of Object.entries(MIGRATIONS)) await migrate(bus.db, name, steps);
    if (await hasCatalog(bus.db)) await setUpCatalog(bus);
    // Registering an ETL creates its queue and its routes.
    for (const etl of options.observe ? [] : (options.etls ?? []))
      await registerEtl(bus, etl, etl.kit);
    node.prepared = true;
  }

  private async campaign(): Promise<void> {
    const { bus, node, options, log } = this.context;
    if (!node.prepared) await this.prepare();
    const sql = bus.db.within(ANSWER_WITHIN_MS);
    const { lease, verbose, blocked } = await tryToLead(sql, node.name, options.observe ?? false);
    this.setVerbose(verbose);
    if (!lease) {
      if (blocked) await endFrozenLeader(sql);
      return this.setError(null);
    }
    this.term = await this.beginTerm(this.context, this.features, lease);
    node.leader = true;
    if (node.databaseError === null)
      log.info({ term: Number(lease.term) }, 'This node is the leader');
  }

  private stepped(step: Step): void {
    this.setError(null);
    this.setVerbose(step.state.verbose);
    logStep(this.context.log, step);
    for (const feature of this.features) feature.afterStep?.(step);
  }

  private async stepDown(error: unknown): Promise<void> {
    const { bus, node, log, options } = this.context;
    this.term = null;
    node.leader = false;
    node.queueError = null;
    if (error instanceof DeposedError) return log.warn('Another node has become the leader');
    this.setError(describeError(error), isOutage(error) ? undefined : error);
    // Resigning lets any node, this one included, begin again without waiting for the lease to end.
    await resign(bus.db.within(ANSWER_WITHIN_MS), node.name).catch(() => {});
    if (isMissingTable(error) && !options.observe) {
      await bus.db
        .transaction((sql) => createBusTables(bus, sql, (text) => this.context.log.warn(text)))
        .catch(() => {});
    }
  }

  private setError(reason: string | null, unexpected?: unknown): void {
    const { node, log } = this.context;
    if (reason === node.databaseError) return;
    node.databaseError = reason;
    if (reason === null) log.info('The database is back');
    else log.error({ reason, err: unexpected }, 'Cannot use the database; will keep trying');
  }

  private setVerbose(verbose: boolean): void {
    const { node, log } = this.context;
    if (verbose === node.verbose) return;
    node.verbose = verbose;
    log.level = verbose ? 'debug' : this.quietLevel;
    log.info(`Verbose logging is ${verbose ? 'on' : 'off'}`);
  }
}
