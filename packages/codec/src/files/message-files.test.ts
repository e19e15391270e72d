import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { CodecError, createCodec, readMessages, statusMessage, writeMessages } from '../index.js';
import { anyMessage, RUNS } from '../testing/arbitraries.js';
import { DELIVERY, ETL, FILE, fixture, MEDIA } from '../testing/samples.js';

const codec = createCodec();

async function collect(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}
function* inChunks(bytes, size) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}
const records = (file, options, size = 65_536) =>
  collect(readMessages(codec, inChunks(Buffer.from(file), size), options));
const read = async (...args) => (await records(...args)).map((record) => record.message);
const write = async (messages, format) =>
  Buffer.concat(
    await collect(
      writeMessages(
        codec,
        messages.map((message) => ({ message })),
        format,
      ),
    ),
  );

const PING = statusMessage({
  signal: 'ping',
  etlId: ETL,
  mediaId: MEDIA,
  sent: 2n ** 64n - 1n,
  ...DELIVERY,
});
const MESSAGES = [FILE, PING, { kind: 'load', mediaId: MEDIA, path: 'C:\\Zoë', ...DELIVERY }];
const CSV = String(await write(MESSAGES, 'csv'));
const JSONL = String(await write(MESSAGES, 'jsonl'));

test.each(['frames', 'jsonl', 'csv'])(
  '%s is detected and read back, wherever chunks end',
  async (format) => {
    await fc.assert(
      fc.asyncProperty(
        fc.array(anyMessage, { maxLength: 5 }),
        fc.integer({ min: 1, max: 900 }),
        async (messages, size) => {
          expect(await read(await write(messages, format), {}, size)).toEqual(messages);
        },
      ),
      { ...RUNS, numRuns: 100 },
    );
  },
);

test('status structures are not taken for frames, even when their size would fit', async () => {
  const messages = Array(11).fill(PING);
  expect(await read(await write(messages, 'status-frames'))).toEqual(messages);
});

test.each(['00bfbbef', '007bfeff', '0000227b'])(
  'frames whose first id is %s… are not text',
  async (start) => {
    const message = { ...FILE, fileId: start + FILE.fileId.slice(8) };
    expect(await read(await write([message], 'frames'))).toEqual([message]);
  },
);

describe.each([
  ['CSV', CSV],
  ['JSON Lines', JSONL],
])('%s as people save it', (_, text) => {
  const utf16 = (text) => Buffer.from(text, 'utf16le');
  test.each([
    ['with a BOM', `\ufeff${text}`],
    ['in UTF-16', utf16(`\ufeff${text.replaceAll('\n', '\r\n')}`)],
    ['in big-endian UTF-16', utf16(`\ufeff${text}`).swap16()],
    ['in UTF-16 with no BOM', utf16(text)],
    ['with CR', text.replaceAll('\n', '\r')],
    ['with blank lines', `\n \n${text.replaceAll('\n', '\r\n\r\n')}`],
    ['with no last line end', text.trimEnd()],
    [
      'with GUIDs in braces and capitals',
      text.replace(/\w{8}-[\w-]{27}/g, (id) => `{${id.toUpperCase()}}`),
    ],
  ])('%s', async (_, file) => {
    expect(await read(file, {}, 7)).toEqual(MESSAGES);
  });

  test('a legacy code page is read when it is named, and never guessed', async () => {
    const file = Buffer.from(text, 'latin1');
    await expect(read(file)).rejects.toThrow(
      `line ${text === CSV ? 4 : 3}: the text is not valid UTF-8`,
    );
    expect(await read(file, { encoding: 'windows-1252' })).toEqual(MESSAGES);
  });
});

describe('CSV', () => {
  const [header, ...rows] = CSV.split('\n');
  const delimited = (delimiter) =>
    CSV.replace(/"[^"]*"|,/g, (match) => (match === ',' ? delimiter : match));

  test.each([
    ['semicolons', `sep=;\n${delimited(';')};;;\n`],
    ['tabs', delimited('\t')],
    ['blanks after commas', delimited(', ')],
    ['whole numbers with a point', CSV.replaceAll(',1000,', ',1000.0,')],
    ['no header', rows.join('\n')],
    ['no header, and ids in braces', rows.join('\n').replace(/^[\w-]{36}/gm, '{$&}')],
    ['a header in another case', [header.toLowerCase().replaceAll(' ', '_'), ...rows].join('\n')],
    ['a title, and the header again', `Queue export\n${header}\n${CSV}`],
    ['a column of its own', CSV.replace(/^(?=.)/gm, 'n,')],
    [
      "pgAdmin's NULL and booleans",
      CSV.replace(/,f,$/gm, ',False,NULL').replaceAll(',,', ',NULL,'),
    ],
  ])('with %s', async (_, file) => {
    expect(await read(file)).toEqual(MESSAGES);
  });

  test("text that would end psql's reading is not written", async () => {
    const message = { ...FILE, depotFilename: 'a\n\\.\nb' };
    await expect(write([FILE, message], 'csv')).rejects.toThrow(/^message 2: .* the end of a CSV/);
  });

  test('contents whose base64 is NULL are not a null', async () => {
    const contents = Uint8Array.from(Buffer.from('NULL', 'base64'));
    const md5 = createHash('md5').update(contents).digest('hex');
    const message = { ...FILE, length: 3n, md5, contents };
    expect(await read(await write([message], 'csv'))).toEqual([message]);
  });

  test.each([
    [
      CSV.replace('5000000000', '5E+09'),
      'line 2: "Length" is "5E+09", which a spreadsheet may have rounded',
    ],
    [CSV.replace('"0",f', '"12x",f'), 'line 3: Received'],
    [CSV.replace('Zoë"', 'Zoë\n'), 'line 4: a quote is never closed'],
    [CSV.replace('Zoë', 'Zo"ë'), 'line 4: text follows a closing quote'],
    [CSV.replace(',t,', ',t,t,').replace(/,f,\n/, ',f,x\n'), 'line 2: the row has 18 values'],
    [CSV.slice(0, -4), 'line 4: the row has 15 values'],
    [CSV.replace('Types', 'Typs'), 'line 1: the header lacks "Types"'],
    [rows.join('\n').slice(10), 'line 1: this is not a message file'],
    ['Dear all,\nhello\n', 'line 1: this is not a message file'],
  ])('bad file %# gets an error with its line', async (file, reason) => {
    await expect(read(file)).rejects.toThrow(reason);
  });
});

describe('JSON Lines', () => {
  test('a time and a queue stay beside their message, and notes are passed over', async () => {
    const record = { message: PING, at: '2030-01-31T09:30:00.000Z', queue: 'les' };
    const [line] = await collect(writeMessages(codec, [record], 'jsonl'));
    const notes = [];
    const file = `{"kind":"note","text":"start"}\n${Buffer.from(line)}`;
    expect(await records(file, { onNote: (note) => notes.push(note.text) })).toEqual([
      { ...record, place: 'line 2', format: 'jsonl' },
    ]);
    expect(notes).toEqual(['start']);
  });

  test('a typed status message may leave out what is zero or fixed', async () => {
    const file = `{"kind":"Status","name":"Idle","etlId":"${ETL}","sent":5}\n{"kind":"status","signal":"dump"}`;
    expect(await read(file)).toEqual([
      statusMessage({ signal: 'idle', etlId: ETL, sent: 5n }),
      statusMessage({ signal: 'dump' }),
    ]);
  });

  test.each([
    [`${JSONL}{"kind":`, 'line 4: this is not JSON'],
    [
      JSONL.replace('"18446744073709551615"', '9007199254740993'),
      'line 2: sent is too large to be exact',
    ],
    [JSONL.replace('"path"', '"pth"'), 'line 3: load has no field "pth"'],
    ['{"kind":"load","path":"x"}', 'line 1: mediaId is missing'],
    ['{"kind":"empty","at":"1/2/2030"}', 'line 1: at must be a time'],
    ['[\n{"kind":"empty"}\n]', 'line 1: JSON Lines has one whole object on each line'],
  ])('bad file %# gets an error with its line', async (file, reason) => {
    await expect(read(file)).rejects.toThrow(reason);
  });
});

test('a cut frame gets an error with its offset', async () => {
  await expect(read(fixture('frames.bin').subarray(0, 1000))).rejects.toThrow(
    'offset 880: the file ends 120 bytes into a 440-byte frame',
  );
});

test('a damaged file gives messages or a CodecError', async () => {
  const files = fc.constantFrom(CSV, JSONL, fixture('frames.bin'), '');
  await fc.assert(
    fc.asyncProperty(files, fc.nat(1500), fc.uint8Array(), async (file, at, noise) => {
      const good = Buffer.from(file);
      await read(Buffer.concat([good.subarray(0, at), noise, good.subarray(at + 1)])).catch(
        (error) => expect(error).toBeInstanceOf(CodecError),
      );
    }),
    RUNS,
  );
});

test.each(['frames', 'jsonl', 'csv'])(
  '%s streams, and a reader that stops closes its source',
  async (format) => {
    const bytes = await write(MESSAGES, format);
    let chunks = 0;
    let closed = false;
    function* endless() {
      try {
        for (; ; chunks++) yield bytes;
      } finally {
        closed = true;
      }
    }
    const reader = readMessages(codec, endless());
    expect((await reader.next()).value.message).toEqual(FILE);
    await reader.return();
    expect({ chunks, closed }).toEqual({ chunks: 0, closed: true });
  },
);
