import { expect, test } from 'vitest';
import { loadWith, script } from './testing/lab.js';

/** A program that stays, and runs each file as the body of a function that gives the reply. */
const obeying = (more = {}) =>
  script(
    `readline.createInterface({ input: process.stdin }).on('line', (line) => {
       const request = JSON.parse(line);
       const reply = new Function('request', fs.readFileSync(request.file, 'utf8'))(request);
       if (reply) console.log(JSON.stringify({ id: request.id, ...reply }));
     })`,
    [],
    { stays: true, origin: 'generated', ...more },
  );

test('one process answers file after file, even after it reports an error', async () => {
  const pid = `return { tag: 'process ' + process.pid }`;
  const load = await loadWith(obeying(), {
    a: pid,
    b: `return { error: 'no good', tag: 'Lost' }`,
    c: pid,
  });
  expect(load.tags).toEqual([expect.stringMatching(/^a: process/), load.tags[0].replace('a', 'c')]);
  expect(load.failures).toEqual([expect.stringContaining('reported an error: no good')]);
});

test('text and files in "out" become children of that file alone', async () => {
  const leave = `fs.writeFileSync(request.out + '/part', 'part');`;
  const a = `${leave} return { text: JSON.stringify(request) }`;
  const load = await loadWith(obeying(), {
    a,
    b: `${leave} return { error: 'x' }`,
    c: 'return {}',
  });
  expect(load.children).toEqual(['a/tool.txt', 'a/tool/part']);
  const { id: fileId, path, md5 } = load.at.a;
  expect(JSON.parse(await load.textAt('a/tool.txt'))).toMatchObject({
    ...{ fileId, path, md5, mediaId: load.mediaId },
    ...{ size: a.length, types: ['text', 'any'] },
  });
});

test('a program that dies or loses step fails that file, and a new one takes the next', async () => {
  const fine = `return { tag: 'Fine' }`;
  const load = await loadWith(obeying(), {
    a: `console.error('out of luck'); process.exit(4)`,
    b: fine,
    c: `console.log('debugging'); ${fine}`,
    d: fine,
    e: `return { id: 0, tag: 'Wrong' }`,
    f: fine,
  });
  expect(load.tags).toEqual(['b: Fine', 'd: Fine', 'f: Fine']);
  expect(load.failures).toEqual(
    [
      /status 4 before it replied.*out of luck/,
      /not JSON: “debugging/,
      /replied with the id 0/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
});

test('a program that never replies is killed at its time limit', async () => {
  const load = await loadWith(obeying({ timeLimit: 300 }), { a: '', b: '' });
  expect(load.failures).toEqual(Array(2).fill(expect.stringContaining('its time limit')));
});
