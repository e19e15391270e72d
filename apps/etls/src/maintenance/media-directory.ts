import type { Sql } from '#bus';
import type { RunArguments } from '#catalog';

/** What maintenance must know of media and investigations, whose tables belong to the server. */
export interface MediaDirectory {
  findMediaNamed(sql: Sql, wanted: string): Promise<{ id: string }[]>;
  mediaIn(sql: Sql, investigationId: string): Promise<string[]>;
  namesOf(
    sql: Sql,
    run: RunArguments,
  ): Promise<[media: string | null, investigation: string | null]>;
}
