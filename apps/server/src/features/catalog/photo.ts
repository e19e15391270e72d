import { describeError } from '#bus';
import { photoMediaType, readContents, type CatalogFile } from '#catalog';
import { Download, HttpError } from '../../http/index.js';

function unavailable(reason: string): HttpError {
  return new HttpError(404, `The primary photo cannot be shown: ${reason}`);
}

/** Its type comes from its first bytes, so that a browser is never handed something that can run. */
export async function openPhoto({ place, size }: CatalogFile): Promise<Download> {
  if (!place) throw unavailable('its contents are missing.');
  let type: string | undefined;
  try {
    for await (const head of readContents(place, size)) {
      type = photoMediaType(head);
      break;
    }
  } catch (error) {
    throw unavailable(describeError(error));
  }
  if (!type) throw unavailable('it is not a JPEG, PNG, GIF or WebP image.');
  return new Download(type, readContents(place, size));
}
