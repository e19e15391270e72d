import type { Context, Feature } from '../../context/index.js';
import { fileRoutes } from './file-routes.js';
import { catalogRoutes } from './routes.js';

/** What the built-in ETLs found in a media. Without their catalog, every media has no files. */
export const catalog = (context: Context): Feature => ({
  endpoints: [...catalogRoutes(context), ...fileRoutes(context)],
});
