import { readFileSync } from 'node:fs';
import { NIL_GUID } from '../index.js';

export const fixture = (name) => readFileSync(new URL(`../fixtures/${name}`, import.meta.url));

export const MEDIA = '20212223-2425-4627-a829-2a2b2c2d2e2f';
export const ETL = 'a0a1a2a3-a4a5-46a7-a8a9-aaabacadaeaf';
export const DELIVERY = { routeId: 0, priority: 1000, dontRoute: false };

/** The first frame of fixtures/frames.bin. */
export const FILE = {
  kind: 'file',
  fileId: '00010203-0405-4607-8809-0a0b0c0d0e0f',
  parentId: '10111213-1415-4617-9819-1a1b1c1d1e1f',
  mediaId: MEDIA,
  depotId: '30313233-3435-4637-b839-3a3b3c3d3e3f',
  offset: 65536n,
  length: 5_000_000_000n,
  signature: 0xffd8ffe0,
  fileType: 40000,
  types: [40000, 12],
  depotFilename: 'D:\\Depots\\one.depot',
  md5: '9e107d9d372bb6826bd81d3542a419d6',
  ...DELIVERY,
  routeId: 7,
};

export const rowWith = (columns) => ({
  Priority: 1000,
  RouteID: 0,
  FileID: NIL_GUID,
  ParentID: NIL_GUID,
  MediaID: NIL_GUID,
  DepotID: NIL_GUID,
  Offset: '0',
  Length: '0',
  MD5: '',
  Signature: 0,
  Type: 0,
  Types: null,
  DepotFilename: '',
  "Don't Route": false,
  'File Contents': null,
  ...columns,
});
