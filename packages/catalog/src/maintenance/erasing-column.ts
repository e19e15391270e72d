export const ERASING_COLUMN = `
-- True until all of the media has been removed. Work that is queued after that is a new load.
ALTER TABLE les.deleted_media ADD COLUMN erasing boolean NOT NULL DEFAULT false;
`;
