export const ASSUMPTION_MIGRATIONS = [
  `
  -- What was seen for and against each assumption, while the bus's settings were those of "setup".
  CREATE TABLE les.sighting (
    setup text,
    assumption text,
    agrees boolean,
    count bigint NOT NULL,
    finding text,
    example text,
    PRIMARY KEY (setup, assumption, agrees)
  );
  `,
];
