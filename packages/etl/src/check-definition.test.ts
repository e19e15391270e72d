import { expect, test } from 'vitest';
import { CONTENT_TYPES } from '#catalog';
import { checkDefinition } from './check-definition.js';
import { runEtl } from './run.js';

const HASHER = { name: 'Hasher', queue: 'hash', stage: 2, handle() {} };

test.for([
  [{ name: 'Ping' }, 'cannot be named "Ping"'],
  [{ queue: '' }, 'needs a queue'],
  [{ stage: 256 }, 'from 1 to 255, not 256'],
  [{ fileTypes: [65_536] }, 'from 0 to 65535'],
  [{ fileTypes: ['7z'] }, "Did you mean CONTENT_TYPES['7z']?"],
  [{ fileTypes: 4 }, 'needs a list as its fileTypes'],
  [{ opens: [undefined] }, 'undefined among its opens'],
  [{ kinds: ['stagestart'] }, 'Did you mean "stage-start"?'],
  [{ kinds: [undefined] }, 'undefined among its kinds'],
  [{ mode: 'Linear' }, 'Did you mean "linear"?'],
  [{ handle: undefined }, 'needs a handle function'],
  [{ handle: undefined, handler() {} }, 'Did you mean "handle"?'],
  [{ batchSize: 0 }, 'must be 1 or more'],
  [{ filetypes: [4] }, 'Did you mean "fileTypes"?'],
  [{ file_types: [4] }, 'Did you mean "fileTypes"?'],
  [{ fileType: 4 }, 'Did you mean "fileTypes"?'],
  [{ fileTpyes: [4] }, 'Did you mean "fileTypes"?'],
  [{ batchsize: 1 }, 'Did you mean "batchSize"?'],
  [{ setup() {} }, 'Did you mean "setUp"?'],
  [{ kind: 'exif' }, 'Did you mean "kinds"?'],
])('a definition with %o is refused', ([wrong, reason]) => {
  expect(() => runEtl({ ...HASHER, ...wrong })).toThrow(reason);
});

test('a type that does not exist is refused with the nearest that does', () => {
  const fileTypes = [CONTENT_TYPES.png, CONTENT_TYPES.jpeg];
  expect(fileTypes).toEqual([101, undefined]);
  expect(() => runEtl({ ...HASHER, fileTypes })).toThrow(
    'CONTENT_TYPES has no "jpeg". Did you mean CONTENT_TYPES.jpg?',
  );
});

test("an author's own fields are allowed", () => {
  const own = { state: {}, model: 'small', code: 7, kind: 'ocr', open() {}, handled: 0 };
  expect(() => checkDefinition({ ...HASHER, ...own, mimeTypes: ['text/plain'] })).not.toThrow();
});
