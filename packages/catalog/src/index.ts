/**
 * Files, their contents and the depots that hold them. Loads and maintenance run side by side on
 * three rules:
 *
 * - A file's foreign key keeps its contents. Remove unused contents with FOR UPDATE SKIP LOCKED:
 *   a load that is reusing them holds them, and one that comes too late records them again.
 * - Contents move by `DepotWriter.append`, `flush` and then `repointContents`. The old bytes stay
 *   readable, since messages may still name them.
 * - A depot's file may go only after `retireDepot` has said yes and been committed.
 */
export { ContentStore, SMALL_CONTENTS_BYTES, SourceError } from './content-store.js';
export { type Contents, findContents, repointContents } from './contents.js';
export { depotsInUse, moveDepots } from './depot-backup.js';
export { DEPOT_HEADER_BYTES, depotFileName, type Place } from './depot-format.js';
export { depotModes, makeDepotFolder } from './depot-modes.js';
export { isIntact, readableDepotSize, readContents } from './depot-reader.js';
export { DepotWriter } from './depot-writer.js';
export { holdOffRetiring, newestDepotPath, retireDepot } from './depots.js';
export { Digester, EMPTY_DIGEST } from './digest.js';
export { findStoredFile, type StoredFile, storedFiles } from './stored-files.js';
export { fileIdOf } from './file-id.js';
export { fileNameOf } from './file-name.js';
export { type CatalogFile, type FileFilter, findFiles, PLACE_OF_FILE } from './find-files.js';
export { findPrimaryPhoto, photoMediaType, setPrimaryPhoto } from './photo.js';
export { addNestedBytes, childBytes, findNesting, type Nesting } from './nesting.js';
export { CONTAINERS } from './containers.js';
export {
  CONTENT_TYPES,
  type ContentType,
  contentTypeName,
  lastUnknownTypeName,
} from './content-types.js';
export { setUpRecords, withFullUrl } from './record-tables.js';
export { CHILD_ORIGINS, type FileKind, type NewFile, saveFiles } from './save-files.js';
export { MEDIA_TABLES, setUpCatalog } from './schema.js';
export { searchFiles } from './search.js';
export { readSourceSizes } from './source-size.js';
export { readingsOf } from './text/readings.js';
export { likelyUtf16, markedUtf16 } from './text/utf16.js';
export { decodeUtf32, markedUtf32 } from './text/utf32.js';
export { WordList } from './text/word-list.js';
export * from './maintenance/index.js';
export * from './audit/index.js';
