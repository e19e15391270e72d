import pg from 'pg';
import { markUnreachable, sqlState } from './errors.js';

/** The parts of the driver's query that its types leave out. */
interface DriverQuery extends pg.Submittable {
  prepare(connection: pg.Connection): void;
  handleCommandComplete(...message: unknown[]): void;
  handleDataRow(...message: unknown[]): void;
}
type Done = (error: Error | null, result: pg.QueryResult) => void;
const Query = pg.Query as unknown as new (text: string, values: unknown, done: Done) => DriverQuery;

/** Others, such as VACUUM, may refuse to share a transaction with the setting. */
const READS_OR_WRITES = /^[\s(]*(SELECT|WITH|INSERT|UPDATE|DELETE)\b/i;
const QUERY_CANCELED = '57014';

/**
 * A statement with its timeout sent just ahead of it, in the same packet and the same implicit
 * transaction. That costs no round trip, and leaves nothing behind in a pooler's session.
 */
class TimedQuery extends Query {
  private isSet = false;

  constructor(
    text: string,
    values: unknown[] | undefined,
    private readonly timeoutMs: number,
    done: Done,
  ) {
    // With no values the driver sends plain text, and never calls `prepare`.
    const setting = values?.length ? '' : `SET LOCAL statement_timeout = ${timeoutMs}; `;
    super(setting + text, values, done);
  }

  override prepare(connection: pg.Connection): void {
    // SET LOCAL would warn here that no transaction has begun.
    const text = `SELECT set_config('statement_timeout', '${this.timeoutMs}', true)`;
    connection.parse({ name: '', text, types: [] }, true);
    connection.bind({}, true);
    connection.execute({}, true);
    super.prepare(connection);
  }

  override handleDataRow(...message: unknown[]): void {
    if (this.isSet) super.handleDataRow(...message);
  }

  override handleCommandComplete(...message: unknown[]): void {
    if (this.isSet) super.handleCommandComplete(...message);
    this.isSet = true;
  }
}

/**
 * Runs a statement outside a transaction, which the server itself gives up after `timeoutMs`. A session
 * that waits for a lock does not notice that its client has gone, and would stay as long as the lock.
 */
export function timedQuery(
  client: pg.ClientBase,
  text: string,
  values: unknown[] | undefined,
  timeoutMs: number,
): Promise<pg.QueryResult> {
  if (!READS_OR_WRITES.test(text)) return client.query(text, values);
  return new Promise<pg.QueryResult>((resolve, reject) => {
    const done: Done = (error, result) => (error ? reject(error) : resolve(result));
    client.query(new TimedQuery(text, values, Math.ceil(timeoutMs), done));
  }).catch((error: unknown) => {
    // To the caller it is the same as no answer: worth trying again.
    if (sqlState(error) === QUERY_CANCELED) markUnreachable(error);
    throw error;
  });
}
