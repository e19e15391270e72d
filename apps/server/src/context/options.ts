import type { Logger } from 'pino';
import type { Bus, EtlDeclaration } from '#bus';
import type { Severity, ShownSetting } from '#contract';
import type { CountsSetting } from '#monitor';
import type { ProcessPool, StartCommand } from './etl-runner.js';

export type WebhookFormat = 'json' | 'slack' | 'mattermost' | 'teams';

export interface WebhookSetting {
  name: string;
  url: string;
  secret?: string;
  minSeverity: Severity;
  /** By default it is guessed from the address. */
  format?: WebhookFormat;
}

export interface DeclaredEtl extends EtlDeclaration {
  kit?: boolean;
  /** When it works, such as `22:00-06:00` or `22:00-06:00 Europe/Berlin`. */
  hours?: string;
}

export interface ServerOptions {
  /** The caller closes it, after the server has stopped. */
  bus: Bus;
  log: Logger;
  host: string;
  /** 0 picks a free one. */
  port: number;
  /** The administrator's token. */
  token: string;
  etlTimeoutMs: number;
  settleMs: number;
  /** By ETL name. */
  etlTimeoutsMs?: Record<string, number>;
  counts?: CountsSetting;
  /** By ETL name. */
  countsByEtl?: Record<string, CountsSetting>;
  finishStalledAfterMs?: number;
  /** How long the database must be unreachable, or no node lead, before that is an alert. */
  alertAfterMs?: number;
  webhooks?: WebhookSetting[];
  /** Where people open the dashboard, for the links that webhooks carry. */
  publicUrl?: string;
  /** ETLs that loads need, registered before the server is ready. */
  etls?: DeclaredEtl[];
  pool?: ProcessPool;
  startCommand?: StartCommand;
  /** Where ETLs on this machine write depots. It is measured even before it has one. */
  depotDir?: string;
  /** With less free space than this for depots, an alert is raised. */
  lowSpaceBytes?: number;
  /** A second database with the names of media and types, and routes. It is only read. */
  namesUrl?: string;
  /** Gives each media's GUID and name there. */
  namesQuery?: string;
  /** Types of container that loads leave closed. */
  unopenedTypes?: number[];
  /** The URLs of the second buses that bridges may lead to, by name. */
  buses?: Record<string, string>;
  /** Where anyone but an administrator may name paths. */
  mediaFolders?: string[];
  basePath?: string;
  /** Refuse every change that is asked of this node. It still monitors. */
  readOnly?: boolean;
  /** The contents of PEM files. */
  tls?: { cert: Buffer; key: Buffer };
  /** Addresses and subnets whose X-Forwarded headers are believed. */
  trustedProxies?: string[];
  /** The header in which one of those proxies names the user. */
  userHeader?: string;
  signInLifetimeMs?: number;
  auditRetentionMs?: number;
  /** For the Settings page, with secrets hidden already. */
  shownSettings?: ShownSetting[];
  observe?: boolean;
  /** The bus is that of `les demo`, which the dashboard then says on every page. */
  simulation?: boolean;
}
