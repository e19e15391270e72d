import type { Transform } from 'node:stream';
import {
  type ErrorWithCode,
  type MimeNode,
  Splitter,
  type SplitterChunk,
} from '@zone-eu/mailsplit';
import { MarkFinder } from './marks.js';
import { through } from './through.js';

const DEEPEST_NESTING = 100;

/** A part that holds no others. Its body can be read only until the next part is asked for. */
export interface Part {
  node: MimeNode;
  body: AsyncIterable<Buffer>;
}

export interface PartsListener {
  onHeaders?(root: MimeNode): void;
  /** Hears why some of the mail may be missing from its parts, perhaps more than once. */
  onFault?(fault: string): void;
}

function depthOf(node: MimeNode): number {
  return node.parentNode ? depthOf(node.parentNode) + 1 : 0;
}

function headerFault({ headers }: MimeNode): string | undefined {
  if (!headers) return undefined;
  if (headers.getList().some(({ key, line }) => (!key && line.trim()) || /\r[^\r\n]/.test(line))) {
    return 'a line among its headers is not a header';
  }
  const differs = (name: string) =>
    new Set(headers.getDecoded(name).map(({ value }) => value.toLowerCase())).size > 1;
  const twice = ['Content-Type', 'Content-Transfer-Encoding'].find(differs);
  return twice && `a part has ${twice} headers that disagree`;
}

/** The splitter's output. It is lenient, so whatever it passes over in silence is looked for here. */
async function* checkedChunks(
  mail: AsyncIterable<Buffer>,
  { onHeaders, onFault }: PartsListener,
): AsyncGenerator<SplitterChunk> {
  let unaccounted = 0;
  async function* counted() {
    for await (const chunk of mail) {
      unaccounted += chunk.length;
      yield chunk;
    }
  }
  // The limits of Expand bound the number of parts. A nested mail is a child, and is opened in turn.
  // Its declared type hides the events that every Transform has.
  const splitter = new Splitter({ ignoreEmbedded: true, maxChildNodes: Infinity }) as Transform;
  const between = new MarkFinder();
  let closing: string | undefined;
  let last: MimeNode | undefined;
  let hasText = false;
  const checkHasParts = (next?: MimeNode) => {
    if (last?.multipart && next?.parentNode !== last && hasText) {
      onFault?.('the boundary of a multipart is missing');
    }
  };
  try {
    for await (const chunk of through<SplitterChunk>(splitter, counted())) {
      if (chunk.type === 'node') {
        if (depthOf(chunk) > DEEPEST_NESTING) {
          return onFault?.(`its parts are nested more than ${DEEPEST_NESTING} deep`);
        }
        unaccounted -= chunk.getHeaders().length;
        const fault = headerFault(chunk);
        if (fault) onFault?.(fault);
        if (chunk.root) onHeaders?.(chunk);
        else if (last?.root) closing = `--${String(last._boundary)}--`;
        checkHasParts(chunk);
        [last, hasText] = [chunk, false];
        // Some programs put the encoding in quotes.
        chunk.encoding &&= chunk.encoding.replace(/^["']|["';]+$/g, '');
      } else {
        unaccounted -= chunk.value.length;
        if (chunk.type === 'data') {
          const text = between.add(chunk.value);
          if (closing && text.includes(closing)) closing = undefined;
          hasText ||= /^(?!--)[ \t]*\S/m.test(chunk.value.toString('latin1'));
        }
      }
      yield chunk;
    }
  } catch (error) {
    if ((error as ErrorWithCode).code !== 'EMAXLEN') throw error;
    return onFault?.('the headers of a part are longer than 1 MB');
  }
  checkHasParts();
  if (closing) onFault?.('it ends before its closing boundary, so its last part may be cut short');
  if (unaccounted > 0) onFault?.('a part has no empty line after its headers');
  for (const mark of between.found) onFault?.(`the text around its parts holds ${mark}`);
}

/** The parts of a mail, in order. */
export async function* partsOf(
  mail: AsyncIterable<Buffer>,
  listener: PartsListener = {},
): AsyncGenerator<Part> {
  const chunks = checkedChunks(mail, listener);
  let next = await chunks.next();
  async function* bodyOf(): AsyncGenerator<Buffer> {
    while (!next.done && next.value.type !== 'node') {
      const { type, value } = next.value;
      next = await chunks.next();
      if (type === 'body') yield value;
    }
  }
  try {
    while (!next.done) {
      const node = next.value;
      next = await chunks.next();
      if (node.type === 'node' && !node.multipart) yield { node, body: bodyOf() };
    }
  } finally {
    await chunks.return(undefined);
  }
}
