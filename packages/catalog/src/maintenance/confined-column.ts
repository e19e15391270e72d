export const CONFINED_COLUMN = `
-- Its path was allowed only for lying in a media folder, so no link in it may be followed.
ALTER TABLE les.maintenance_run ADD COLUMN confined boolean NOT NULL DEFAULT false;
`;
