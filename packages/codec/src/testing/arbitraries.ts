import fc from 'fast-check';
import { NIL_GUID, statusMessage } from '../index.js';
import { bitsToDouble } from '../values/numbers.js';
import { cutToBytes } from '../values/text.js';

export const RUNS = { seed: 440, numRuns: 400 };

const guid = fc.oneof(
  { arbitrary: fc.uuid(), weight: 5 },
  { arbitrary: fc.constant(NIL_GUID), weight: 1 },
);
const u16 = fc.nat(0xffff);
const u32 = fc.integer({ min: 0, max: 2 ** 32 - 1 });
const u64 = fc.oneof(
  fc.bigInt(0n, 2n ** 64n - 1n),
  fc.constantFrom(0n, 2n ** 53n + 1n, 2n ** 63n, 2n ** 64n - 1n),
);
const double = fc.oneof(
  fc.double(),
  u64.map(bitsToDouble),
  fc.constantFrom(NaN, -0, Infinity, -Infinity),
);
const character = fc.oneof(
  fc
    .string({ unit: 'binary', minLength: 1, maxLength: 1 })
    .filter((c) => c !== '\0' && c !== '\x1f'),
  fc.constantFrom(...'aZ0 ",;\\\r\n\t{\ufeffé語😀'),
);
/** Text that often fills its limit to the last byte that a whole character can. */
const text = (bytes) =>
  fc
    .string({ unit: character, maxLength: bytes, size: 'max' })
    .map((long) => cutToBytes(long, bytes));

const delivery = { routeId: u32, priority: fc.nat(2 ** 31 - 1), dontRoute: fc.boolean() };
const of = (kind, fields) =>
  fc.record({ kind: fc.constant(kind), ...fields, ...delivery }, { noNullPrototype: true });
const task = (names, fields = {}) =>
  of('maintenance', { task: fc.constantFrom(...names), ...fields });

export const statuses = (nameBytes) =>
  of('status', {
    signal: fc.constantFrom('progress', 'ping', 'new', 'idle', 'dump', 'verbose-on', 'verbose-off'),
    etlId: guid,
    mediaId: guid,
    sent: u64,
    received: u64,
    stage: u32,
    pid: u32,
    name: text(nameBytes - 1).map((name) => `x${name}`.trim()),
  }).map(statusMessage);

export const files = of('file', {
  fileId: fc.oneof(
    fc.uuid(),
    fc.uuid().map((id) => `face${id.slice(4)}`),
  ),
  parentId: guid,
  mediaId: guid,
  depotId: guid,
  offset: u64,
  length: u64,
  signature: u32,
  fileType: u16.filter((type) => type !== 42 && (type < 32000 || type > 32099)),
  types: fc.array(u16, { maxLength: 16, size: 'max' }).filter((types) => types.at(-1) !== 0),
  depotFilename: text(259),
  md5: fc.oneof(fc.constant(''), fc.stringMatching(/^[0-9a-fA-F]{32}$/)),
});

/** Every kind that a frame can hold whole. */
export const MESSAGES = {
  file: files,
  carve: of('carve', {
    parentId: guid,
    mediaId: guid,
    depotId: guid,
    depotFilename: text(259),
    offset: u64,
    length: u64,
    blockSize: u32,
    xor: u16,
    source: u16,
    origin: u16,
    options: u32,
  }),
  exif: of('exif', {
    fileId: guid,
    parentId: guid,
    mediaId: guid,
    gpsTime: u64,
    deviceTime: u64,
    latitude: double,
    longitude: double,
    altitude: double,
    heading: double,
    focalLength: double,
    shutterCount: fc.integer(),
    make: text(64),
    model: text(64),
    bodySerialNumber: text(64),
    lensSerialNumber: text(64),
    exifOffset: u64,
  }),
  status: statuses(32),
  event: of('event', {
    eventId: guid,
    fileId: guid,
    mediaId: guid,
    eventType: u32,
    start: u64,
    end: u64,
    title: text(129),
    description: text(129),
  }),
  tag: of('tag', {
    tagId: guid,
    itemId: guid,
    mediaId: guid,
    itemType: u64,
    source: u32,
    reason: text(259),
  }),
  'website-visit': of('website-visit', {
    visitId: guid,
    fileId: guid,
    mediaId: guid,
    visitType: u16,
    method: u32,
    urlOffset: u64,
    when: u64,
    url: text(259),
    urlIsCut: fc.boolean(),
  }),
  maintenance: fc.oneof(
    task(['clean-database', 'consolidate-depots', 'delete-depots', 'optimize-database']),
    task(['delete-media', 'reindex-media'], { mediaId: guid }),
    task(['set-primary-photo'], { mediaId: guid, path: text(259) }),
    task(['import-tpif'], {
      path: text(259),
      target: fc.constantFrom('media', 'investigation'),
      targetId: guid,
      reindex: fc.boolean(),
    }),
  ),
  load: of('load', { mediaId: guid, path: text(259) }),
  'stage-start': of('stage-start', { mediaId: guid, stage: u32, pass: u32 }),
  'media-complete': of('media-complete', { mediaId: guid }),
  empty: fc.constant({ kind: 'empty', routeId: 0, priority: 0, dontRoute: false }),
};

export const anyMessage = fc.oneof(...Object.values(MESSAGES));
