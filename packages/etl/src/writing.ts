import { IDLE_IN_TRANSACTION_MS, type Sql } from '#bus';

/** Knows whether a batch's writers are getting on, so that a slow one is not taken for a hung one. */
export class Writing {
  private statements = 0;
  private heardAt = -Infinity;

  /** A writer that has sent nothing for longer has lost its transaction. */
  get getsOn(): boolean {
    return this.statements > 0 || performance.now() - this.heardAt < IDLE_IN_TRANSACTION_MS;
  }

  async watch<T>(sql: Sql, write: (sql: Sql) => Promise<T>): Promise<T> {
    const query = <Row>(text: string, values?: unknown[]) => {
      this.statements++;
      return sql.query<Row>(text, values).finally(() => {
        this.statements--;
        this.heardAt = performance.now();
      });
    };
    this.heardAt = performance.now();
    try {
      return await write({ query });
    } finally {
      this.heardAt = -Infinity;
    }
  }
}
