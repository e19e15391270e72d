import type { Bus, Sql } from '#bus';
import { mayFold as waysAllowFolding, type OrderedStatus, type State } from '#monitor';
import { findBacklog, foldBacklog, type Backlog } from './status-backlog.js';

const FEWEST_ROWS = 20_000;
const MOST_ROWS = 200_000;
/** Folds grow until they leave about this many messages, which bounds memory and a step's length. */
const MESSAGES_WANTED = 20_000;
/** A search of the whole queue that came to nothing is not repeated for this long. */
const SEARCH_REST_MS = 3000;

/** Works off a backlog of status rows in large, folded batches. */
export class CatchUp {
  private backlog: Backlog | null = null;
  private limit = FEWEST_ROWS;
  private notBefore = 0;

  constructor(
    private readonly bus: Bus,
    private readonly mayFold: (sql: Sql) => Promise<boolean>,
  ) {}

  /** Call it when an ordinary batch came back full. */
  async begin(sql: Sql): Promise<void> {
    if (performance.now() < this.notBefore) return;
    this.backlog = (await this.mayFold(sql)) ? await findBacklog(this.bus, sql) : null;
    this.notBefore = performance.now() + SEARCH_REST_MS;
  }

  /** The next fold, or null when ordinary batches are in order. */
  async take(sql: Sql, state: State): Promise<OrderedStatus[] | null> {
    if (this.backlog && !(waysAllowFolding(state) && (await this.mayFold(sql))))
      this.backlog = null;
    const { bus, backlog, limit } = this;
    if (!backlog) return null;
    const { messages, rows } = await foldBacklog(bus, sql, backlog, limit);
    if (rows < limit) this.backlog = null;
    if (rows === 0) return null;
    this.notBefore = 0;
    const wanted = Math.floor((rows * MESSAGES_WANTED) / messages.length);
    this.limit = Math.min(Math.max(wanted, FEWEST_ROWS), MOST_ROWS);
    return messages;
  }
}
