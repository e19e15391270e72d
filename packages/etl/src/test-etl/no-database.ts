import type { Bus } from '#bus';
import { createCodec } from '#codec';

/** A bus with a codec and nothing behind it. `onUse` hears of each use, even one whose error is caught. */
export function busWithoutDatabase(etl: string, onUse: (error: Error) => void): Bus {
  function refuse(use: string): never {
    const error = new Error(
      `The ETL ${etl} needs SQL, and testEtl has no database. Run it with runEtl instead. It asked for: ${use}`,
    );
    onUse(error);
    throw error;
  }
  const reject = (use: string) => new Promise<never>(() => refuse(use));
  const query = (text: string) => reject(String(text).trim().slice(0, 200));
  const close = () => Promise.resolve();
  return {
    db: {
      query,
      transaction: () => reject('a transaction'),
      within: () => ({ query }),
      heartbeat: () => refuse('a heartbeat'),
      listen: () => refuse('notifications'),
      createClient: () => refuse('a connection'),
      close,
    },
    codec: createCodec(),
    schema: 'public',
    statusQueue: 'les',
    maintenanceQueue: 'maintenance',
    routeId: 0,
    table: (name) => `"public"."${name.replaceAll('"', '""')}"`,
    prepare: () => reject("the bus's tables"),
    close,
  };
}
