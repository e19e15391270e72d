import { z } from 'zod';
import { route } from './route.js';
import { byId, guid, instant, page, pageQuery, text } from './values.js';

export const fileKind = z.enum(['file', 'folder', 'link', 'socket', 'fifo', 'device']);
export const fileOrigin = z.enum([
  'normal',
  'expanded',
  'carved',
  'associated',
  'undeleted',
  'generated',
  'email-body',
  'email-attachment',
]);

export const mediaFile = z.object({
  id: guid,
  /** The folder, archive or image that it lies in. Null at the top of the media. */
  parentId: guid.nullable(),
  kind: fileKind,
  /** From the name of what was loaded on. A byte of a name that is not UTF-8 reads `\xE9`. */
  path: z.string(),
  size: z.number(),
  /** Null for a folder, a link, and a file that could not be read. */
  md5: z.string().nullable(),
  /** Null for those too, and for an empty file. */
  sha256: z.string().nullable(),
  origin: fileOrigin,
  /** Such as `jpg`, `text` or `unknown`. Null until it is identified, and without contents. */
  type: z.string().nullable(),
  /** The number that routes use for that type. */
  typeId: z.number().int().nullable(),
  modifiedAt: instant.nullable(),
  /** Why it has no contents, or what is odd about them. */
  remark: z.string().nullable(),
  /** Listing with its id as `parentId` would find something. */
  hasChildren: z.boolean(),
  tags: z.array(z.string()),
});
export type MediaFile = z.infer<typeof mediaFile>;

export const searchHit = mediaFile.extend({
  /** Plain text around a word that matched, if there is one near the start of the file. */
  excerpt: z.string().nullable(),
});
export type SearchHit = z.infer<typeof searchHit>;

const read = {
  method: 'get',
  action: 'media.read',
  role: 'viewer',
  scope: 'none',
  params: byId,
} as const;

export const catalogRoutes = {
  listFiles: route({
    ...read,
    path: '/media/:id/files',
    summary: 'The files of a media, in the order in which they were found',
    query: pageQuery.extend({
      /** Part of the path, in any case. */
      search: text(1000).optional(),
      /** Only what lies directly in this file or folder; `root` for the top of the media. */
      parentId: z.union([z.literal('root'), guid]).optional(),
      origin: fileOrigin.optional(),
      /** The files behind a figure of the coverage. `queue` tells apart ETLs that share a name. */
      etl: text(1000).optional(),
      queue: text(200).optional(),
      outcome: z.enum(['due', 'done', 'failed', 'skipped']).default('due'),
      kind: fileKind.optional(),
      md5: z
        .string()
        .regex(/^[0-9a-f]{32}$/i, 'must be 32 hexadecimal digits')
        .toLowerCase()
        .optional(),
    }),
    response: page(mediaFile),
  }),
  searchMedia: route({
    ...read,
    path: '/media/:id/search',
    summary: 'The text files of a media that hold every one of some words',
    query: pageQuery.extend({
      /** Words, in any case. One that ends in `*` matches every word that starts so. */
      q: text(200).min(1),
    }),
    response: page(searchHit),
  }),
  getMediaPhoto: route({
    ...read,
    path: '/media/:id/photo',
    summary: 'The primary photo of a media as JPEG, PNG, GIF or WebP; 404 when it has none',
    produces: 'image/*',
  }),
};
