/** Whether `bytes` start with a tar header, going by its checksum: the oldest have no signature. */
export function isTarHeader(bytes: Buffer): boolean {
  const field = bytes.toString('latin1', 148, 156);
  if (bytes.length < 512 || !/^ *[0-7]+[ \0]*$/.test(field)) return false;
  // The checksum's own field counts as eight spaces.
  const sum = bytes
    .subarray(0, 512)
    .reduce((total, byte, at) => total + (at >= 148 && at < 156 ? 32 : byte), 0);
  return parseInt(field, 8) === sum;
}
