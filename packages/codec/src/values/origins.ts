/** Where a file came from. A name's index is its number in a message. */
export const ORIGINS = [
  'unknown',
  'normal',
  'undeleted',
  'carved',
  'expanded',
  'associated',
  'generated',
  'email-body',
  'email-attachment',
  'volume-shadow-copy',
  'mms-attachment',
  'stitched',
  'slack',
  'vcard-attachment',
  'chat-message',
] as const;

export type Origin = (typeof ORIGINS)[number];
