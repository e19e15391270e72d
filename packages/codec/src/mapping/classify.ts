import { CARVE_FILE_ID } from '../kinds/carve.js';
import { MAINTENANCE_ID_PREFIX, taskOf } from '../kinds/maintenance.js';
import { isStatusRow } from '../kinds/status.js';
import { NIL_GUID } from '../values/guid.js';
import { toUnsigned16 } from '../values/numbers.js';
import type { MessageRow } from '../values/row.js';
import { isMd5 } from '../values/text.js';
import type { Registry } from './registry.js';

/** A row has no column for `queue_is_empty`, so the marker is a row of zeros. */
function isAllZero(row: MessageRow): boolean {
  return (
    row.FileID === NIL_GUID &&
    [row.ParentID, row.MediaID, row.DepotID].every((id) => id === NIL_GUID) &&
    [row.Offset, row.Length].every((column) => column === '0') &&
    ![row.Priority, row.RouteID, row.Signature, row.Type, ...(row.Types ?? [])].some(Boolean) &&
    ![row.MD5.trim(), row.DepotFilename, row["Don't Route"], row['File Contents']].some(Boolean)
  );
}

/** The name of a row's kind. Fixed ids decide first, then the type number. */
export function classify(registry: Registry, row: MessageRow, statusQueue: boolean): string {
  if (isStatusRow(row, statusQueue)) return 'status';
  if (row.FileID === CARVE_FILE_ID) return 'carve';
  if (row.FileID.startsWith(MAINTENANCE_ID_PREFIX)) {
    return taskOf(row.FileID) ? 'maintenance' : 'unknown';
  }
  const typed = registry.withFileType(toUnsigned16(row.Type))?.info.name;
  if (typed) return typed === 'carve' || typed === 'maintenance' ? 'unknown' : typed;
  if (isAllZero(row)) return 'empty';
  const md5 = row.MD5.trim();
  return md5 === '' || isMd5(md5) ? 'file' : 'unknown';
}
