const UNITS = ['KiB', 'MiB', 'GiB', 'TiB', 'PiB'];

/** Such as "1 depot" or "2,048 depots". */
export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count.toLocaleString('en-US')} ${count === 1 ? one : many}`;
}

export function sizeInWords(bytes: number): string {
  const power = UNITS.findLastIndex((_, index) => bytes >= 1024 ** (index + 1));
  if (power < 0) return counted(bytes, 'byte');
  return `${(bytes / 1024 ** (power + 1)).toFixed(1)} ${UNITS[power]}`;
}
