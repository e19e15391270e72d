import { beforeAll, expect, test } from 'vitest';
import { breaksInApi, breaksInExports } from './breaks.js';
import { readJson, releases } from './releases.js';
import { currentSurface } from './surface.js';

let current;
beforeAll(() => {
  current = JSON.parse(JSON.stringify(currentSurface('next')));
});

test.for(releases())('a program written against %s still works', (release) => {
  expect(breaksInExports(readJson(release, 'exports.json'), current.exports)).toEqual([]);
  expect(breaksInApi(readJson(release, 'openapi.json'), current.openapi)).toEqual([]);
});

test('a lost export or flag, a further argument and a newly required option are each noticed', () => {
  const next = structuredClone(current.exports);
  delete next.names['etl Job.checkpoint'];
  delete next.names['les up --port'];
  next.names['etl runEtl']++;
  next.names['etl somethingNew'] = 1;
  next.required.push('etl RunOptions.log');
  expect(breaksInExports(current.exports, next).sort()).toEqual([
    'etl Job.checkpoint is gone',
    'etl RunOptions.log is now required',
    'etl runEtl needs more arguments',
    'les up --port is gone',
  ]);
});

test('a lost route or field, a changed type and a stricter request are each noticed', () => {
  const next = structuredClone(current.openapi);
  const { get: list, post: load } = next.paths['/media'];
  const media = list.responses[200].content['application/json'].schema.properties.items.items;
  delete next.paths['/dumps'].get;
  delete media.properties.percent;
  media.properties.sent.type = 'number';
  media.properties.somethingNew = { type: 'string' };
  list.parameters.find(({ name }) => name === 'limit').schema.maximum = 500;
  load.requestBody.content['application/json'].schema.required.push('name');
  expect(breaksInApi(current.openapi, next).sort()).toEqual([
    'get /dumps no longer answers 200',
    'get /media answer.items[].percent is gone',
    'get /media answer.items[].sent has another type',
    'get /media parameters.limit accepts less',
    'post /media body.name is now required',
  ]);
});
