/** For someone who may load only from the media folders, when there are none. */
export const NO_MEDIA_FOLDERS =
  'No media folder is set, so only an administrator may name a path. ' +
  'Ask one to start Les with --media-folders and the folders that operators may load from.';
