/** Formats that are text, and so are searchable. */
// prettier-ignore
export const TEXT_FORMATS = [
  'text', 'xml', 'rtf', 'ps', 'eps', 'ics', 'vcf', 'vtt', 'pgp', 'reg', 'stl',
] as const;
