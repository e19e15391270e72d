import { fileNameOf } from '#catalog';

/** How the load report accounts for a link. */
export function linkNote(target: Buffer): string {
  return `A link to ${fileNameOf(target).text}, which was not followed.`;
}
