import pg from 'pg';
import { charsetOf } from './charsets.js';
import type { Host } from './hosts.js';
import { Link } from './link.js';
import { explainPooler } from './refusal.js';
import { checkKind, corrections, readSession } from './session.js';
import { checkMethod, passwordFor } from './sign-in.js';
import { createTranscoder } from './transcoder.js';

export interface ClientOptions {
  host: Host;
  /** Shown in pg_stat_activity. */
  name: string;
  /** For connecting, unless the URL gives `connect_timeout`. */
  timeoutMs: number;
}

/** The driver's events for a server's request for a password, and `require_auth`'s words for them. */
const REQUESTS = {
  authenticationCleartextPassword: 'password',
  authenticationMD5Password: 'md5',
  authenticationSASL: 'scram-sha-256',
};
const OUTSIDE_TRANSACTIONS = /^\s*(VACUUM|ROLLBACK|(CREATE|DROP|REINDEX)[\w\s]+CONCURRENTLY)\b/i;

/** Every connection that Les makes. It signs in as libpq would, and then puts the session right. */
export class Client extends pg.Client {
  /** A pooler such as PgBouncer stands between, so nothing may be left in the session. */
  pooled = false;
  standby = false;
  /** Why the connection ended. The driver tells later statements only that it has. */
  lostBy?: Error;
  declare private readonly processID: number;
  declare private enableChannelBinding: boolean;
  private readonly link: Link;
  private method = 'none';
  private bound = false;
  private eachTransaction = '';

  constructor(private readonly given: ClientOptions) {
    const { host, name } = given;
    const link = new Link(host, name);
    // The driver fills whatever is not given here from PG variables.
    super({
      ...{ host: host.name || 'localhost', port: host.port },
      ...{ user: host.user, database: host.database, ssl: false, sslnegotiation: 'postgres' },
      stream: () => link,
      password: () => {
        checkMethod(host.keywords, this.method, this.bound);
        return passwordFor(host);
      },
    });
    this.link = link;
    for (const [event, method] of Object.entries(REQUESTS)) {
      this.connection.once(event, ({ mechanisms }: { mechanisms?: string[] }) => {
        this.method = method;
        this.enableChannelBinding = link.encrypted && host.keywords.channel_binding !== 'disable';
        this.bound = this.enableChannelBinding && !!mechanisms?.includes('SCRAM-SHA-256-PLUS');
      });
    }
  }

  override connect(): Promise<this>;
  override connect(callback: (error: Error) => void): void;
  override connect(callback?: (error: Error) => void): Promise<this> | void {
    const opened = this.open();
    if (!callback) return opened;
    opened.then(() => (callback as () => void)(), callback);
  }

  private async open(): Promise<this> {
    const timeoutMs = this.given.host.connectTimeoutMs ?? this.given.timeoutMs;
    const late = new Error(`PostgreSQL took no connection within ${timeoutMs / 1000} s`);
    const timer = setTimeout(() => this.link.destroy(late), timeoutMs).unref();
    // A lost connection also fails the statement that uses it, which is where it is dealt with.
    this.on('error', (error) => (this.lostBy ??= error));
    try {
      await super.connect();
      await this.setUp();
      return this;
    } catch (error) {
      this.link.destroy();
      throw explainPooler(error);
    } finally {
      clearTimeout(timer);
    }
  }

  private async setUp(): Promise<void> {
    const { keywords } = this.given.host;
    checkMethod(keywords, this.method, this.bound);
    const session = await readSession(this);
    checkKind(session, keywords.target_session_attrs);
    this.standby = session.standby;
    // A pooler makes up the process id that it announces.
    this.pooled = session.backend !== this.processID;
    const charset = session.encoding === 'UTF8' ? undefined : await charsetOf(session.encoding);
    const { once, eachTransaction } = corrections(session, this.pooled);
    if (once) await this.query(once);
    this.eachTransaction = eachTransaction;
    this.link.transcoder = charset && createTranscoder(charset);
  }

  /** Runs `send`, which sends the statement `text`, under the right settings through a pooler too. */
  corrected<T>(text: string, send: () => Promise<T>): Promise<T> {
    const asItIs =
      !this.eachTransaction ||
      this.getTransactionStatus() !== 'I' ||
      OUTSIDE_TRANSACTIONS.test(text);
    return asItIs ? send() : this.inTransaction(text, send);
  }

  private async inTransaction<T>(text: string, send: () => Promise<T>): Promise<T> {
    if (/^\s*BEGIN\b/i.test(text)) {
      const begun = await send();
      await this.query(this.eachTransaction);
      return begun;
    }
    await this.query(`BEGIN ISOLATION LEVEL READ COMMITTED; ${this.eachTransaction}`);
    try {
      return await send();
    } finally {
      // After an error this rolls back.
      await this.query('COMMIT');
    }
  }
}
