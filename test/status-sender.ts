import { randomUUID } from 'node:crypto';
import type { Bus, Sql } from '#bus';

const NIL = '00000000-0000-0000-0000-000000000000';

interface Fields {
  etlId?: string;
  pid?: number;
  mediaId?: string;
  stage?: number;
  sent?: number | bigint;
  received?: number | bigint | string;
}

/** Writes status rows as someone else's ETL would: by the format alone, with no code of ours. */
export function statusSender(bus: Bus, own: Fields = {}) {
  const { etlId = randomUUID(), pid = 4242 } = own;

  async function say(name: string, fields: Fields = {}, sql: Sql = bus.db) {
    const all = { etlId, pid, mediaId: NIL, stage: 0, sent: 0, received: 0, ...own, ...fields };
    const sent = BigInt.asIntN(64, BigInt(all.sent));
    await sql.query(
      `INSERT INTO ${bus.table(bus.statusQueue)} ("QueueItemAvailable", "RouteID", "FileID", "ParentID",
         "MediaID", "DepotID", "Offset", "Length", "MD5", "Signature", "Type", "DepotFilename", "Don't Route")
       VALUES (true, 0, 'face1234-0000-0000-0000-000000000000', $1, $2, '${NIL}', $3, $4, $5, $6, 0, $7, false)`,
      [all.etlId, all.mediaId, all.stage, sent, name, all.pid, `${all.received}`],
    );
  }

  return { etlId, pid, say };
}
