import { SIGN_IN_LINKS } from './sign-in-links.js';

export const ACCESS_MIGRATIONS = [
  `
  CREATE TABLE les.access (
    only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
    -- Rises with every change below, so that each node knows when to read them again.
    version bigint NOT NULL DEFAULT 0,
    -- Browsers share cookies among the ports of a host, so each bus names its own.
    site text NOT NULL DEFAULT left(gen_random_uuid()::text, 8)
  );
  INSERT INTO les.access DEFAULT VALUES;

  CREATE TABLE les.access_user (
    name text PRIMARY KEY,
    role text NOT NULL,
    password_hash text,
    disabled boolean NOT NULL DEFAULT false,
    created_at timestamptz NOT NULL DEFAULT now(),
    last_sign_in_at timestamptz
  );

  CREATE TABLE les.access_group (name text PRIMARY KEY);

  CREATE TABLE les.access_member (
    user_name text REFERENCES les.access_user ON DELETE CASCADE,
    group_name text REFERENCES les.access_group ON DELETE CASCADE,
    PRIMARY KEY (user_name, group_name)
  );

  CREATE TABLE les.access_rule (
    id uuid PRIMARY KEY,
    effect text NOT NULL,
    user_name text REFERENCES les.access_user ON DELETE CASCADE,
    group_name text REFERENCES les.access_group ON DELETE CASCADE,
    action text NOT NULL,
    queue text,
    task text
  );

  -- API tokens and the cookies of sign-ins. Only a digest of each secret is kept.
  CREATE TABLE les.access_key (
    id uuid PRIMARY KEY,
    kind text NOT NULL CHECK (kind IN ('token', 'cookie')),
    digest text NOT NULL UNIQUE,
    user_name text NOT NULL REFERENCES les.access_user ON DELETE CASCADE,
    name text,
    created_at timestamptz NOT NULL DEFAULT now(),
    expires_at timestamptz,
    last_used_at timestamptz
  );

  CREATE TABLE les.access_attempt (
    address text,
    user_digest text,
    count integer NOT NULL,
    until timestamptz NOT NULL,
    PRIMARY KEY (user_digest, address)
  );
  `,
  SIGN_IN_LINKS,
];
