import { formatBytes, plural } from '#base';
import { schemaVersion, type Sql } from '#bus';
import { findInvestigations, findMediaNamed, mediaIn } from '#media-directory';
import { writeToFile } from '../../message-files/output.js';
import { printAside, printLine } from '../../process/terminal.js';
import { findBus } from '../../services/bus-settings.js';
import { openBusAs } from '../../services/open-bus.js';
import type { Settings } from '../../settings/index.js';
import { packTpif } from './pack-tpif.js';

interface Request {
  media?: string;
  investigation?: string;
  output: string;
}

async function chooseMedia(sql: Sql, { media, investigation }: Request): Promise<string[]> {
  const wanted = (media ?? investigation!).replace(/^\{([\da-f-]{36})\}$/i, '$1');
  const found = await (media ? findMediaNamed : findInvestigations)(sql, wanted);
  const ids = found.map(({ id }) => id);
  if (ids.length === 0)
    throw new Error(`No ${media ? 'media' : 'investigation'} is called "${wanted}".`);
  if (ids.length > 1)
    throw new Error(`"${wanted}" could be several. Give one GUID: ${ids.join(', ')}`);
  return media ? ids : mediaIn(sql, ids[0]!);
}

/** Writes all that can be read. Whatever cannot is named, and makes the command fail. */
export async function exportTpif(request: Request, settings: Settings): Promise<void> {
  const bus = openBusAs('les export', await findBus(settings));
  try {
    if ((await schemaVersion(bus.db, 'catalog')) === 0) {
      throw new Error("This bus has no catalog: nothing was loaded by Les's own ETLs.");
    }
    const mediaIds = await chooseMedia(bus.db, request);
    const tally = { packed: 0, bytes: 0, lost: 0 };
    const zip = packTpif(bus.db.within(10 * 60_000), mediaIds, ({ path, size }, intact) => {
      tally[intact ? 'packed' : 'lost']++;
      if (intact) tally.bytes += size;
      else printAside(`Missing or damaged: ${path}`);
    });
    await writeToFile(request.output, zip);
    const packed = `${plural(tally.packed, 'distinct file')} (${formatBytes(tally.bytes)})`;
    printLine(`Wrote the contents of ${packed} to ${request.output}`);
    if (tally.lost > 0)
      throw new Error(`The TPIF lacks ${plural(tally.lost, 'file')}, listed above.`);
  } finally {
    await bus.close();
  }
}
