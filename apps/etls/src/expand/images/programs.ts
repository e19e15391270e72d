/** The programs of the Sleuth Kit that Expand needs. It also uses fiwalk, where that is installed. */
export const SLEUTH_KIT = [
  'fls',
  'icat',
  'ils',
  'fsstat',
  'mmls',
  'blkls',
  'img_stat',
  'img_cat',
].map((name) => [name]);
