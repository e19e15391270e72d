import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import express, { Router } from 'express';
import { HttpError } from './problem.js';

const BUILT = new URL('../../../web/', import.meta.url);

/** The page and its assets. Any other path gets the page too, so that deep links work. */
export function dashboardRouter(basePath: string): Router {
  const router = Router();
  const folder = (path: string): string => fileURLToPath(new URL(path, BUILT));
  // Asset names carry a hash of their contents.
  router.use('/assets', express.static(folder('assets'), { immutable: true, maxAge: '1y' }), () => {
    throw new HttpError(404, 'There is no such asset.');
  });
  router.get('/favicon.svg', express.static(folder('.')));
  router.get('/{*path}', async (_request, response) => {
    const page = await readFile(new URL('index.html', BUILT), 'utf8').catch(() => {
      throw new HttpError(503, 'The dashboard has not been built: run "npm run build".');
    });
    response.set('Cache-Control', 'no-cache').type('html');
    response.send(page.replace('<base href="/"', () => `<base href="${basePath}/"`));
  });
  return router;
}
