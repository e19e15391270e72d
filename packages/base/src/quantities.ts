const BYTE_UNITS = ['B', 'kB', 'MB', 'GB', 'TB', 'PB', 'EB'];
const formats: Intl.NumberFormat[] = [];

/** A format is made on first use, since the first one loads locale data that many processes never need. */
function figure(value: number | bigint, maximumFractionDigits: number): string {
  formats[maximumFractionDigits] ??= new Intl.NumberFormat('en-US', { maximumFractionDigits });
  return formats[maximumFractionDigits].format(value);
}

/** Such as "1 depot" or "2,048 depots". */
export function plural(count: number | bigint, one: string, many = `${one}s`): string {
  return `${figure(count, 0)} ${Number(count) === 1 ? one : many}`;
}

/** In powers of 1,000, as drives are sold: "12 B", "1.5 kB", "340 GB". */
export function formatBytes(bytes: number | string): string {
  let value = Number(bytes);
  let unit = 0;
  for (; value >= 999.5 && unit < BYTE_UNITS.length - 1; unit += 1) value /= 1000;
  return `${figure(value, value < 100 ? 1 : 0)} ${BYTE_UNITS[unit]}`;
}
