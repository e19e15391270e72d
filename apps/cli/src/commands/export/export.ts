import { resolve } from 'node:path';
import { formatBytes, plural } from '#base';
import { writeToFile } from '../../message-files/output.js';
import { printAside, printLine } from '../../process/terminal.js';
import { audited } from '../../services/audited.js';
import { findBus } from '../../services/bus-settings.js';
import { chooseMedia } from '../../services/choose-media.js';
import { openBusAs } from '../../services/open-bus.js';
import type { Settings } from '../../settings/index.js';
import { packTpif } from './pack-tpif.js';

interface Request {
  media?: string;
  investigation?: string;
  output: string;
}

/** Writes all that can be read. Whatever cannot is named, and makes the command fail. */
export async function exportTpif(request: Request, settings: Settings): Promise<void> {
  const found = await findBus(settings);
  const bus = openBusAs('les export', found);
  try {
    const mediaIds = await chooseMedia(bus.db, request);
    const { investigation, output } = request;
    const target = { output: resolve(output), investigation, mediaIds };
    await audited(bus.db, found, { action: 'media.export', target, changes: false }, async () => {
      const tally = { packed: 0, bytes: 0, lost: 0 };
      const zip = packTpif(bus.db.within(10 * 60_000), mediaIds, ({ path, size }, intact) => {
        tally[intact ? 'packed' : 'lost']++;
        if (intact) tally.bytes += size;
        else printAside(`Missing or damaged: ${path}`);
      });
      await writeToFile(output, zip);
      Object.assign(target, { files: tally.packed, bytes: tally.bytes });
      const packed = `${plural(tally.packed, 'distinct file')} (${formatBytes(tally.bytes)})`;
      printLine(`Wrote the contents of ${packed} to ${output}`);
      if (tally.lost > 0)
        throw new Error(`The TPIF lacks ${plural(tally.lost, 'file')}, listed above.`);
    });
  } finally {
    await bus.close();
  }
}
