/** How many cores each process of an ETL is given. PostgreSQL does about half of the work. */
const CORES_EACH = new Map([
  ['index', 2],
  ['identify', 4],
  ['expand', 4],
  ['carve', 4],
]);
const MOST = 8;

/** Load has one, since a source is read by one process however many there are. */
export function usualCount(etl: string, cores: number): number {
  const count = Math.floor(cores / (CORES_EACH.get(etl) ?? Infinity));
  return Math.min(Math.max(count, 1), MOST);
}
