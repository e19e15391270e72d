import { closest, distance } from 'fastest-levenshtein';
import { checkDeclaration } from '#bus';
import { CONTENT_TYPES, lastUnknownTypeName } from '#catalog';
import { createCodec, type Codec, type Message } from '#codec';
import type { EtlDefinition } from './definition.js';

const MODES: readonly unknown[] = ['streaming', 'linear'];
const TYPE_LISTS = ['fileTypes', 'opens', 'dueTypes'];
const HOOKS = ['setUp', 'beforeBatch', 'beforeCommit', 'tearDown'];
// prettier-ignore
const FIELDS = ['name', 'queue', 'stage', 'mode', 'ownLoadsOnly', 'kinds', 'routeId', 'batchSize',
  'handle', ...TYPE_LISTS, ...HOOKS];

type Fields = Record<string, unknown>;

const plain = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, '');
const letters = (name: string): string => [...name].sort().join('');
const quoted = (value: unknown): string =>
  typeof value === 'string' ? `"${value}"` : String(value);

/** One letter is wrong, or two are swapped. */
function isTypo(a: string, b: string): boolean {
  const edits = distance(a, b);
  return edits === 1 || (edits === 2 && letters(a) === letters(b));
}

/** Short names are one letter from ordinary words, as `mode` is from `model`, so the value decides. */
function wouldFit(field: string, value: unknown, kinds: string[]): boolean {
  const entries: unknown[] = [value].flat();
  if (field === 'mode') return MODES.includes(value);
  if (field === 'kinds') return entries.some((entry) => kinds.includes(entry as string));
  if (field === 'opens') return Array.isArray(value) && entries.every(Number.isInteger);
  return !HOOKS.includes(field) || typeof value === 'function';
}

/** Methods of a class are included. */
function namesIn(object: object | null): string[] {
  if (object === null || object === Object.prototype) return [];
  return [
    ...Object.getOwnPropertyNames(object),
    ...namesIn(Object.getPrototypeOf(object) as object | null),
  ];
}

/** Beside the real field, a similar name is the author's own. */
function checkFieldNames(definition: Fields, etl: string, kinds: string[]): void {
  const absent = FIELDS.filter((field) => definition[field] === undefined);
  for (const given of namesIn(definition).filter((name) => !FIELDS.includes(name))) {
    const meant = absent.find(
      (field) =>
        plain(field) === plain(given) ||
        (isTypo(plain(field), plain(given)) && wouldFit(field, definition[given], kinds)),
    );
    if (meant) throw new Error(`${etl} has a field "${given}". Did you mean "${meant}"?`);
  }
}

function entriesOf(definition: Fields, field: string, etl: string): unknown[] {
  const value = definition[field];
  if (value === undefined) return [];
  if (Array.isArray(value)) return Array.from<unknown>(value);
  throw new Error(`${etl} needs a list as its ${field}, not ${quoted(value)}`);
}

function checkType(type: unknown, field: string, etl: string): void {
  if (typeof type === 'number' && Number.isInteger(type) && type >= 0 && type <= 0xffff) return;
  const name = type === undefined ? lastUnknownTypeName() : type;
  let advice = 'A type is a number from 0 to 65535, such as CONTENT_TYPES.pdf.';
  if (typeof name === 'string') {
    const nearest = closest(name.toLowerCase(), Object.keys(CONTENT_TYPES));
    const access = /^[a-z]\w*$/i.test(nearest) ? `.${nearest}` : `['${nearest}']`;
    advice = `${type === undefined ? `CONTENT_TYPES has no "${name}". ` : ''}Did you mean CONTENT_TYPES${access}?`;
  }
  throw new Error(`${etl} has ${quoted(type)} among its ${field}. ${advice}`);
}

/** Throws an error that names the first thing wrong, since an ETL that is misdeclared gets no files. */
export function checkDefinition<M extends Message>(
  definition: EtlDefinition<M>,
  codec: Pick<Codec, 'kinds'> = createCodec(),
): void {
  const fields = definition as unknown as Fields;
  const { name, mode, batchSize = 1 } = definition;
  const etl = typeof name === 'string' ? `The ETL ${name}` : 'An ETL';
  const kinds = codec.kinds.map((kind) => kind.name);
  checkFieldNames(fields, etl, kinds);
  for (const field of TYPE_LISTS)
    for (const type of entriesOf(fields, field, etl)) checkType(type, field, etl);
  checkDeclaration(definition);
  for (const kind of entriesOf(fields, 'kinds', etl)) {
    if (kinds.includes(kind as string)) continue;
    const advice =
      typeof kind === 'string'
        ? `Did you mean "${closest(kind.toLowerCase(), kinds)}"?`
        : `A kind is one of ${kinds.join(', ')}.`;
    throw new Error(`${etl} has ${quoted(kind)} among its kinds. ${advice}`);
  }
  if (mode !== undefined && !MODES.includes(mode)) {
    const nearest = closest(String(mode).toLowerCase(), MODES as string[]);
    throw new Error(`${etl} has the mode ${quoted(mode)}. Did you mean "${nearest}"?`);
  }
  if (typeof fields.handle !== 'function') throw new Error(`${etl} needs a handle function`);
  const hook = HOOKS.find((field) => fields[field] && typeof fields[field] !== 'function');
  if (hook) throw new Error(`${etl} needs a function as its ${hook}`);
  if (!Number.isInteger(batchSize) || batchSize < 1) {
    throw new Error(`The batchSize of ${name} must be 1 or more, not ${batchSize}`);
  }
}
