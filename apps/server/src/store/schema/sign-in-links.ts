/** A key with no user is the administrator's: a link that signs in once, or the cookie that it gave. */
export const SIGN_IN_LINKS = `
  ALTER TABLE les.access_key
    ALTER user_name DROP NOT NULL,
    DROP CONSTRAINT access_key_kind_check,
    ADD CONSTRAINT access_key_kind_check CHECK (kind IN ('token', 'cookie', 'link'))`;
