import { symlinkSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { cleanUp, makeFolder } from '../../../../test/stack.js';
import { browseFolder } from '../features/media/folders.js';
import { NOBODY } from './endpoint.js';
import { allowedPath } from './paths.js';

afterAll(cleanUp);

test.skipIf(process.platform === 'win32')(
  'no answer depends on what exists outside the media folders',
  async () => {
    const home = makeFolder({ 'media/case/a.txt': 'a', 'outside/there/b.txt': 'b' });
    const media = `${home}/media`;
    const links = {
      out: '../outside',
      there: '../outside/there',
      absent: '../outside/absent',
      alias: 'case',
      loop: 'loop',
    };
    for (const [name, target] of Object.entries(links)) symlinkSync(target, `${media}/${name}`);
    const ask = (path: string) =>
      allowedPath(NOBODY, `${home}/${path}`, [media]).catch(({ status }) => status);

    for (const name of ['there', 'absent']) {
      for (const path of [
        `outside/${name}`,
        `media/out/${name}`,
        `media/${name}`,
        `media/${name}/b.txt`,
      ])
        expect(await ask(path), path).toBe(403);
      expect(await ask(`outside/${name}/../../media/case`)).toBe(`${media}/case`);
    }
    expect(await ask('media/alias/a.txt')).toBe(`${media}/case/a.txt`);
    expect([await ask('media/nothing'), await ask('media/loop')]).toEqual([400, 400]);
    const { entries } = await browseFolder(NOBODY, media, [media]);
    expect(entries.filter(({ kind }) => kind === 'folder').map(({ name }) => name)).toEqual([
      'alias',
      'case',
    ]);
  },
);
