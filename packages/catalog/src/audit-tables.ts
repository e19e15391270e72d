/** What a load owes, and what its closing audit found. */
export const AUDIT_TABLES = `
-- Every type by which the file was routed. Null until it is identified, and for files from 0.1.0.
ALTER TABLE les.file ADD types integer[];
`;
