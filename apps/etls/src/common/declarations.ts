import type { EtlDeclaration } from '#bus';
import { DEFAULT_FILE_TYPES } from '#codec';
import { CONTENT_TYPES as TYPES } from '#etl';
import { TEXT_FORMATS } from './text-formats.js';

export const LOAD = { name: 'load', queue: 'load', stage: 1 } satisfies EtlDeclaration;

export const IDENTIFY = {
  name: 'identify',
  queue: 'identify',
  stage: 2,
  dueTypes: [TYPES.any],
} satisfies EtlDeclaration;

export const CARVE = {
  name: 'carve',
  queue: 'carve',
  stage: 4,
  fileTypes: [TYPES.unknown, TYPES['disk-image'], DEFAULT_FILE_TYPES.carve],
} satisfies EtlDeclaration;

export const EXIF = {
  name: 'exif',
  queue: 'exif',
  stage: 5,
  fileTypes: (
    ['jpg', 'tif', 'png', 'webp', 'heic', 'avif', 'cr2', 'arw', 'dng', 'nef'] as const
  ).map((name) => TYPES[name]),
} satisfies EtlDeclaration;

export const INDEX = {
  name: 'index',
  queue: 'index',
  stage: 100,
  fileTypes: TEXT_FORMATS.map((name) => TYPES[name]),
} satisfies EtlDeclaration;

/** It has no part in a load, so its stage means nothing. */
export const MAINTENANCE = {
  name: 'maintenance',
  queue: 'maintenance',
  stage: 255,
} satisfies EtlDeclaration;
