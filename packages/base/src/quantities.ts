const BYTE_UNITS = ['B', 'kB', 'MB', 'GB', 'TB', 'PB', 'EB'];
const WHOLE = new Intl.NumberFormat('en-US', { maximumFractionDigits: 0 });
const TENTHS = new Intl.NumberFormat('en-US', { maximumFractionDigits: 1 });

/** Such as "1 depot" or "2,048 depots". */
export function plural(count: number | bigint, one: string, many = `${one}s`): string {
  return `${WHOLE.format(count)} ${Number(count) === 1 ? one : many}`;
}

/** In powers of 1,000, as drives are sold: "12 B", "1.5 kB", "340 GB". */
export function formatBytes(bytes: number | string): string {
  let value = Number(bytes);
  let unit = 0;
  for (; value >= 999.5 && unit < BYTE_UNITS.length - 1; unit += 1) value /= 1000;
  return `${(value < 100 ? TENTHS : WHOLE).format(value)} ${BYTE_UNITS[unit]}`;
}
