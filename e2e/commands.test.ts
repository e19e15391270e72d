import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createDatabase } from '../test/database.js';
import {
  cleanUp,
  makeFolder,
  runLes,
  startEtl,
  startServe,
  startUp,
  until,
} from '../test/stack.js';

const at = (path) => fileURLToPath(new URL(path, import.meta.url));
const MANUAL = readFileSync(at('../docs/commands.md'), 'utf8');
const EXAMPLE = at('../examples/tag-emails.py');

const recipe = (title) =>
  JSON.parse(new RegExp(`### ${title}\n.*?\`\`\`json\n(.*?)\`\`\``, 's').exec(MANUAL)[1]);
const has = (program) => !spawnSync(program, ['--version']).error;

// prettier-ignore
const LETTERS = {
  H: ['#   #', '#   #', '#   #', '#####', '#   #', '#   #', '#   #'],
  E: ['#####', '#    ', '#    ', '#### ', '#    ', '#    ', '#####'],
  L: ['#    ', '#    ', '#    ', '#    ', '#    ', '#    ', '#####'],
  T: ['#####', '  #  ', '  #  ', '  #  ', '  #  ', '  #  ', '  #  '],
  F: ['#####', '#    ', '#    ', '#### ', '#    ', '#    ', '#    '],
};

/** A 24-bit BMP of a word in block letters. Its rows run from the bottom up. */
function pictureOf(word) {
  const [dot, margin] = [4, 5];
  const [width, height] = [(word.length * 6 + 2 * margin) * dot, (7 + 2 * margin) * dot];
  const bmp = Buffer.alloc(54 + width * height * 3, 0xff).fill(0, 0, 54);
  bmp.write('BM');
  const header = { 2: bmp.length, 10: 54, 14: 40, 18: width, 22: height, 26: 1 + (24 << 16) };
  for (const [offset, value] of Object.entries(header)) bmp.writeUInt32LE(value, Number(offset));
  for (let pixel = 0; pixel < width * height; pixel++) {
    const x = Math.floor((pixel % width) / dot) - margin;
    const y = 6 + margin - Math.floor(pixel / width / dot);
    if (LETTERS[word[Math.floor(x / 6)]]?.[y]?.[x % 6] === '#')
      bmp.fill(0, 54 + pixel * 3, 57 + pixel * 3);
  }
  return bmp;
}

const FILES = {
  'letter.pdf':
    '%PDF-1.4\n1 0 obj\n<</Author(Marguerite)>>\nendobj\nxref\n0 2\n0000000000 65535 f \n0000000009 00000 n \ntrailer\n<</Size 2/Info 1 0 R>>\nstartxref\n48\n%%EOF\n',
  'sign.bmp': pictureOf('THE LEFT'),
  'note.txt': 'Pay the ransom to someone@example.org today.',
  'list.txt': 'Eggs and milk.',
};

let les, media, files;
beforeAll(async () => {
  const emails = {
    name: 'emails',
    stage: 10,
    fileTypes: ['text'],
    run: ['python3', EXAMPLE],
    stays: true,
  };
  const commands = [...['exiftool', 'YARA', 'Tesseract'].map(recipe), emails].filter(({ run }) =>
    has(run[0]),
  );
  const dataDir = makeFolder({
    'settings.json': JSON.stringify({ commands }),
    'rules.yar': 'rule Extortion { strings: $word = "ransom" condition: $word }',
  });
  les = await startUp({ dataDir });
  media = await les.load(makeFolder(FILES));
  files = (await les.api(`/media/${media.id}/files`)).items;
}, 120_000);
afterAll(cleanUp);

const inside = ({ path }) => path.replace(/^[^/]*\//, '');
const tagged = (tag) => files.filter(({ tags }) => tags.includes(tag)).map(inside);
const holding = async (word) =>
  (await les.api(`/media/${media.id}/search?q=${word}`)).items.map(inside);

test('a load through the commands in the settings is complete, by receipts', () => {
  expect(media).toMatchObject({ state: 'complete', proof: { basis: 'receipts' } });
});

test.skipIf(!has('exiftool'))(
  "the exiftool recipe makes a document's author searchable",
  async () => {
    expect(await holding('marguerite')).toContain('letter.pdf/exiftool.txt');
    expect(await holding('permissions')).toEqual([]);
  },
);

test.skipIf(!has('yara'))('the YARA recipe tags a file with the rule that matches', () => {
  expect(tagged('Extortion')).toEqual(['note.txt']);
});

test.skipIf(!has('tesseract'))('the Tesseract recipe makes a picture searchable', async () => {
  expect(await holding('left')).toEqual(['sign.bmp/ocr.txt']);
});

test.skipIf(!has('python3'))('the Python example is shown as it is, and tags a file', () => {
  expect(MANUAL).toContain(`\`\`\`python\n${readFileSync(EXAMPLE, 'utf8')}\`\`\``);
  expect(tagged('E-mail address')).toEqual(['note.txt']);
});

test.skipIf(process.platform === 'win32')(
  "killing a one-line ETL ends the program's own child, and removes its temporary files",
  async () => {
    // The grandchild holds a connection for as long as it lives.
    const server = createServer().listen(0, '127.0.0.1').unref();
    await once(server, 'listening');
    const hold = `net.connect(${server.address().port}, '127.0.0.1')`;
    const start = `child_process.spawn(process.execPath, ['-e', ${JSON.stringify(hold)}])`;
    const TMPDIR = makeFolder();
    const args = ['--stage', '9', '--types', 'ics', '--', process.execPath, '-e', start, '{file}'];
    const etl = await startEtl('holder', les, { args, env: { TMPDIR } });
    const connected = once(server, 'connection');
    await les.api('/media', {
      path: makeFolder({ 'a.ics': 'BEGIN:VCALENDAR\r\nEND:VCALENDAR\r\n' }),
    });
    const [socket] = await connected;
    const [scratch] = readdirSync(TMPDIR);
    expect(existsSync(join(TMPDIR, scratch, 'contents.ics'))).toBe(true);
    etl.signal('SIGKILL');
    await once(socket.resume(), 'close');
    await until('the temporary files to go', () => readdirSync(TMPDIR).length === 0);
    server.close();
  },
);

const missing = { name: 'scan', stage: 12, fileTypes: ['pdf'], run: ['no-such-scanner', '{file}'] };

test('les serve declares a command whose program is on other machines', async () => {
  const served = await startServe(await createDatabase(), {
    args: ['--commands', JSON.stringify(missing)],
  });
  expect(JSON.stringify(await served.api('/registry'))).toContain('"name":"scan"');
});

test.each([
  [['up', '--port', '0'], 1, '"no-such-scanner" is not on the PATH'],
  [['etl', 'scan'], 1, '"no-such-scanner" is not on the PATH'],
  [['etl', 'x', '--types', 'pdf', '--', 'cat'], 2, 'give --stage'],
  [['etl', 'x', '--stage', '9', '--types', 'jpeg', '--', 'cat'], 2, 'there is no type "jpeg"'],
  [['etl', 'exif', '--stage', '9', '--types', 'jpg', '--', 'cat'], 2, 'needs another name'],
  [['etl', 'scan', '--stays'], 2, '--stays needs a program'],
])('les %j is refused at the start', async (args, status, reason) => {
  const env = { LES_DATA_DIR: makeFolder(), LES_COMMANDS: JSON.stringify([missing]) };
  expect(await runLes(args, { env })).toMatchObject({
    status,
    stderr: expect.stringContaining(reason),
  });
});
