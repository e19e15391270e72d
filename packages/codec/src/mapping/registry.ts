import { carve } from '../kinds/carve.js';
import { exif } from '../kinds/exif.js';
import { file } from '../kinds/file.js';
import { event, tag, websiteVisit } from '../kinds/findings.js';
import { load, mediaComplete, stageStart } from '../kinds/load-control.js';
import { maintenance } from '../kinds/maintenance.js';
import { status } from '../kinds/status.js';
import { CodecError, mustBe } from '../values/codec-error.js';
import { describeFields, type FieldSpec } from '../values/fields.js';
import type { FileTypes } from '../values/file-types.js';
import type { Category, KindInfo } from '../values/kind.js';
import type { Members } from '../values/members.js';
import type { AnyMessage } from '../values/messages.js';

/** A mapping with its message type forgotten. Status, empty and unknown rows are read directly. */
export interface AnyMapping {
  name: string;
  number: number;
  category: Category;
  fileType?: number;
  fields: Record<string, FieldSpec>;
  read?(members: Members): object;
  write?(message: AnyMessage): Partial<Members>;
}

export interface Kind {
  info: KindInfo;
  mapping: AnyMapping;
}

export interface Registry {
  kinds: readonly KindInfo[];
  find(nameOrNumber: string | number): Kind | undefined;
  /** As `find`, but an unknown name is an error. */
  get(name: unknown): Kind;
  withFileType(fileType: number): Kind | undefined;
}

const FIRST_USER_NUMBER = 100;
/** Keys that every message, or every line of a message file, already has. */
const RESERVED_FIELDS = ['kind', 'routeId', 'priority', 'dontRoute', 'at', 'queue'];

function builtIn(types: FileTypes): AnyMapping[] {
  return [
    file,
    { ...carve, fileType: types.carve },
    { ...exif, fileType: types.exif },
    status,
    { ...event, fileType: types.event },
    { ...tag, fileType: types.tag },
    { ...websiteVisit, fileType: types.websiteVisit },
    { ...maintenance, fileType: types.maintenance },
    { ...load, fileType: types.load },
    { ...stageStart, fileType: types.stageStart },
    { ...mediaComplete, fileType: types.mediaComplete },
    { name: 'empty', number: 12, category: 'internal', fields: {} },
    { name: 'unknown', number: 13, category: 'data', fields: { row: 'row' } },
  ];
}

/** "Website Visit", "WEBSITE_VISIT" and "websiteVisit" are one name. */
export const looseName = (name: string): string => name.toLowerCase().replace(/[\s_'’-]/g, '');

function checkUserKind({ name, number, fileType, fields }: AnyMapping): void {
  if (!looseName(name) || looseName(name) === 'note') throw mustBe("A kind's name", 'unused', name);
  if (!Number.isInteger(number) || number < FIRST_USER_NUMBER) {
    throw mustBe(`The number of ${name}`, `a whole number from ${FIRST_USER_NUMBER}`, number);
  }
  if (fileType === undefined) throw mustBe(`The fileType of ${name}`, 'a type number', fileType);
  const reserved = RESERVED_FIELDS.find((field) => field in fields);
  if (reserved) throw new CodecError(`${name} cannot have a field named ${reserved}`);
}

function add<Key>(index: Map<Key, Kind>, key: Key, kind: Kind, what: string): void {
  const other = index.get(key);
  if (other) throw new CodecError(`${other.info.name} and ${kind.info.name} have the same ${what}`);
  index.set(key, kind);
}

export function createRegistry(fileTypes: FileTypes, userKinds: readonly AnyMapping[]): Registry {
  userKinds.forEach(checkUserKind);
  const byName = new Map<string, Kind>();
  const byLooseName = new Map<string, Kind>();
  const byNumber = new Map<number, Kind>();
  const byFileType = new Map<number, Kind>();

  for (const mapping of [...builtIn(fileTypes), ...userKinds]) {
    const { name, number, category, fileType = null } = mapping;
    const fields = describeFields(mapping.fields);
    const kind = { info: { name, number, category, fileType, fields }, mapping };
    add(byLooseName, looseName(name), kind, 'name');
    add(byNumber, number, kind, `number, ${number}`);
    byName.set(name, kind);
    if (fileType === null) continue;
    if (!Number.isInteger(fileType) || fileType < 1 || fileType > 0xffff) {
      throw mustBe(`The type number of ${name}`, 'a whole number from 1 to 65535', fileType);
    }
    add(byFileType, fileType, kind, `type number, ${fileType}`);
  }

  const find = (key: string | number) =>
    typeof key === 'number'
      ? byNumber.get(key)
      : (byName.get(key) ?? byLooseName.get(looseName(key)) ?? byNumber.get(Number(key)));

  return {
    kinds: [...byName.values()].map((kind) => kind.info),
    find,
    get(name) {
      const kind = typeof name === 'string' || typeof name === 'number' ? find(name) : undefined;
      if (!kind) throw mustBe('kind', `one of ${[...byName.keys()].join(', ')}`, name);
      return kind;
    },
    withFileType: (fileType) => byFileType.get(fileType),
  };
}
