import { formatBytes } from '#base';
import { ProgramFault } from './failure.js';

const MAX_LINE_BYTES = 16 * 2 ** 20;

/** The lines that are not blank. Node's readline would gather a line of any length. */
export async function* linesOf(chunks: AsyncIterable<Buffer>): AsyncGenerator<string, void> {
  let parts: Buffer[] = [];
  let size = 0;
  const hold = (part: Buffer) => {
    parts.push(part);
    size += part.length;
    if (size > MAX_LINE_BYTES)
      throw new ProgramFault(`printed a line of over ${formatBytes(MAX_LINE_BYTES)}`);
  };
  const take = () => {
    const line = Buffer.concat(parts).toString().trim();
    [parts, size] = [[], 0];
    return line;
  };
  for await (const chunk of chunks) {
    let start = 0;
    for (let end; (end = chunk.indexOf(0x0a, start)) >= 0; start = end + 1) {
      hold(chunk.subarray(start, end));
      const line = take();
      if (line) yield line;
    }
    if (start < chunk.length) hold(chunk.subarray(start));
  }
  const last = take();
  if (last) yield last;
}
