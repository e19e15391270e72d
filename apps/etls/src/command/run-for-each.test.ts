import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { CONTENT_TYPES } from '#etl';
import { makeFolder } from '../testing/pipeline.js';
import { commandEtl } from './etl.js';
import { loadWith, script } from './testing/lab.js';

const BOTH = ['{file}', '{out}'];
const onUnix = test.skipIf(process.platform === 'win32');
const READ = `const text = fs.readFileSync(file, 'utf8');`;

test('files left in {out} become children, and come back to the program', async () => {
  const peel = `${READ} if (text[0] === '>') {
    fs.mkdirSync(out + '/in'); fs.writeFileSync(out + '/in/rest', text.slice(1)); }`;
  const load = await loadWith(script(peel, BOTH), { onion: '>>core' });
  expect(load.children).toEqual(['onion/in/rest', 'onion/in/rest/in/rest']);
  expect(await load.textAt('onion/in/rest/in/rest')).toBe('core');
  expect(load.at['onion/in/rest']).toMatchObject({
    origin: 'expanded',
    parentId: load.at.onion.id,
  });
  expect([load.problems, load.failures]).toEqual([[], []]);
});

test('a program that unpacks without end is stopped at the depth limit', async () => {
  const copy = script(`fs.copyFileSync(file, out + '/x')`, BOTH);
  const load = await loadWith(copy, { a: 'a' }, { expandDepth: 2 });
  expect(load.children).toEqual(['a/x', 'a/x/x']);
  expect(load.problems).toEqual([expect.stringContaining('depth limit')]);
});

onUnix('links and FIFOs in {out} are reported and not read, and odd names are kept', async () => {
  const elsewhere = makeFolder({ private: 'not evidence' });
  const litter = `fs.symlinkSync('${elsewhere}/private', out + '/link');
    fs.symlinkSync('${elsewhere}', out + '/folder');
    child_process.execFileSync('mkfifo', [out + '/pipe']);
    fs.writeFileSync(out + '/-two\\nlines', 'kept');`;
  const load = await loadWith(script(litter, BOTH, { origin: 'generated' }), { a: 'a' });
  expect(load.children).toEqual(['a/tool/-two\nlines']);
  expect(load.notes).toEqual([
    `a: The program left {out}/folder, a link to ${elsewhere}, which was not followed.`,
    `a: The program left {out}/link, a link to ${elsewhere}/private, which was not followed.`,
    'a: The program left {out}/pipe, a FIFO, which was not read.',
  ]);
});

onUnix('{out} is not followed when it has become a link', async () => {
  const swap = `fs.rmdirSync(out); fs.symlinkSync('${makeFolder({ private: 'x' })}', out)`;
  const load = await loadWith(script(swap, BOTH), { a: 'a' });
  expect(load.children).toEqual([]);
  expect(load.problems).toEqual([expect.stringContaining('replaced the folder {out}')]);
});

test('output is kept as a child, which neither its maker nor a ring of commands gets again', async () => {
  const echo = (name) =>
    script(`${READ} process.stdout.write(text)`, ['{file}'], { name, output: 'text' });
  const load = await loadWith([echo('one'), echo('two')], { a: 'words', empty: '' });
  expect(load.children).toEqual([
    'a/one.txt',
    'a/one.txt/two.txt',
    'a/two.txt',
    'a/two.txt/one.txt',
  ]);
  expect(load.at['a/one.txt'].origin).toBe('generated');
  expect(await load.textAt('a/one.txt')).toBe('words');
  expect(load.problems).toEqual([]);
});

test('output without end is cut off at the size limit', async () => {
  const flood = `const more = () => process.stdout.write(Buffer.alloc(65536, 'y'), more); more()`;
  const load = await loadWith(
    script(flood, [], { output: 'text' }),
    { a: 'a' },
    { expandMebibytes: 1 },
  );
  expect(load.problems).toEqual([expect.stringContaining('size limit of 1 MB')]);
});

test('without {file} the contents come on standard input, which need not be read', async () => {
  const first = `const b = Buffer.alloc(5); fs.readSync(0, b); console.log(String(b))`;
  const files = { large: 'Hello'.padEnd(5_000_000) };
  const load = await loadWith(script(first, [], { output: 'tags' }), files);
  expect(load.tags).toEqual(['large: Hello']);
});

onUnix(
  "a file's name reaches the program only in a variable, and Les's secrets not at all",
  async () => {
    vi.stubEnv('LES_TOKEN', 'secret');
    const show = `const { ETL_FILE_PATH, LES_TOKEN } = process.env;
    console.log(JSON.stringify({ args: process.argv.slice(1), ETL_FILE_PATH, LES_TOKEN }))`;
    const name = `--help $(date); '{out}'.PDF`;
    const load = await loadWith(script(show, ['{file}'], { output: 'text' }), { [name]: 'a' });
    vi.unstubAllEnvs();
    const seen = JSON.parse(await load.textAt(`${name}/tool.txt`));
    expect(seen).toEqual({
      args: [expect.stringMatching(/^\/.*\/contents\.PDF$/)],
      ETL_FILE_PATH: load.at[name].path,
    });
    expect(existsSync(join(seen.args[0], '..'))).toBe(false);
  },
);

test('JSON lines add tags, events, problems and notes', async () => {
  const lines = [
    { tag: 'One' },
    { tag: [{ name: 'Two', reason: 'why' }], note: 'Odd.', problem: null },
    { event: { title: 'Made', start: '1970-01-01T01:00:00+01:00' }, problem: 'Page 2 is torn.' },
  ];
  const files = { a: lines.map((line) => JSON.stringify(line)).join('\r\n\n') };
  const load = await loadWith(
    script(`${READ} console.log(text)`, ['{file}'], { output: 'json' }),
    files,
  );
  expect(load.tags).toEqual(['a: One', 'a: Two']);
  // The Unix epoch as a FILETIME.
  expect(load.events).toEqual([{ title: 'Made', started: '116444736000000000' }]);
  expect([load.problems, load.notes]).toEqual([['a: Page 2 is torn.'], ['a: Odd.']]);
});

test('a failure says what went wrong, and nothing of that run is kept', async () => {
  const files = {
    status: `console.log('{"tag":"Lost"}'); console.error('x'.repeat(1e6) + '\\0', 'bad header'); process.exitCode = 3`,
    allowed: `console.log('{"tag":"Kept"}'); process.exitCode = 1`,
    prose: `console.log('Scanning...')`,
    misspelt: `console.log('{"tags":["a"]}')`,
    zoneless: `console.log('{"event":{"title":"a","start":"2020-01-01T00:00:00"}}')`,
    endless: `const more = () => process.stdout.write('x'.repeat(65536), more); more()`,
  };
  const run = script(`${READ} eval(text)`, ['{file}'], { output: 'json', successCodes: [0, 1] });
  const load = await loadWith(run, files);
  expect(load.tags).toEqual(['allowed: Kept']);
  expect(load.failures).toEqual(
    [
      /exited with status 3\. Its standard error ends: x+. bad header/,
      /a line of over 16.8 MB/,
      /cannot use \(Unrecognized key: "tags"\)/,
      /cannot use \(event\.start: expected a time with a zone/,
      /not JSON: “Scanning\.\.\./,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
});

test('a program that hangs is killed at its time limit', async () => {
  const load = await loadWith(script('setInterval(() => {}, 1000)', [], { timeLimit: 200 }), {
    a: 'a',
  });
  expect(load.failures).toEqual([expect.stringContaining('killed at its time limit of 0.2 s')]);
});

test('events that were committed before a failure are not recorded again', async () => {
  const mark = JSON.stringify(join(makeFolder(), 'tried'));
  const many = `for (let n = 0; n < 2500; n++)
      console.log(JSON.stringify({ event: { title: 'e' + n, start: '2020-01-01T00:00:00Z' } }));
    if (!fs.existsSync(${mark})) { fs.writeFileSync(${mark}, ''); process.exitCode = 1; }`;
  const load = await loadWith(script(many, [], { output: 'json' }), { a: 'a' }, { tries: 3 });
  expect(load.events).toHaveLength(2500);
  expect(new Set(load.events.map(({ title }) => title)).size).toBe(2500);
});

test('a program that cannot be run is named at the start', () => {
  const folder = makeFolder({ 'sub/x': '' });
  const start = (program) => () =>
    commandEtl(script('', [], { run: [program], folder, fileTypes: [CONTENT_TYPES.pdf] }));
  expect(start('no-such-program')).toThrow('"no-such-program" is not on the PATH');
  expect(start('./gone')).toThrow(`${join(folder, 'gone')} does not exist`);
  expect(start('./sub')).toThrow('is not a file');
});
