import { readlinkSync } from 'node:fs';
import { fileIdOf, fileNameOf, type NewFile } from '#catalog';
import { linkNote } from '../common/link-note.js';
import { describeFailure } from './failure.js';
import { reach } from './reach.js';
import type { Entry } from './walk.js';

const NOT_OPENED = { socket: 'A socket', fifo: 'A named pipe', device: 'A device' };

function describeLink(entry: Entry): string {
  try {
    return linkNote(reach(entry.location, (path) => readlinkSync(path, 'buffer')));
  } catch {
    return 'A link, which was not followed.';
  }
}

function remarkOn(entry: Entry): Pick<NewFile, 'problem' | 'note'> {
  if (entry.failure) {
    return { problem: `The folder could not be listed: ${describeFailure(entry.failure)}.` };
  }
  if (entry.isOwn) {
    const reason = "One of Les's own folders, which is never loaded.";
    return entry.parent ? { note: reason } : { problem: reason };
  }
  if (entry.kind === 'file' || entry.kind === 'folder') return {};
  // What was asked for by name was no link then, so none of it has been loaded.
  if (entry.kind === 'link') return { [entry.parent ? 'note' : 'problem']: describeLink(entry) };
  return { note: `${NOT_OPENED[entry.kind]}, which was not opened.` };
}

/** Returns a function that gives each entry of a walk its id and path, without touching the source. */
export function namer(mediaId: string): (entry: Entry) => NewFile {
  const folders = new WeakMap<Entry, NewFile>();
  return (entry) => {
    const parent = entry.parent && folders.get(entry.parent);
    const name = fileNameOf(entry.name);
    const file: NewFile = {
      id: fileIdOf(parent?.id ?? mediaId, entry.name),
      mediaId,
      parentId: parent?.id ?? null,
      kind: entry.kind,
      // The root of a file system has no name.
      path: parent ? `${parent.path === '/' ? '' : parent.path}/${name.text}` : name.text || '/',
      rawName: name.raw,
      origin: 'normal',
      modifiedAt: entry.modifiedAt,
    };
    if (entry.kind === 'folder') folders.set(entry, file);
    return file;
  };
}

/** Returns a function that turns each entry of a walk into a file for the catalog, less contents. */
export function describer(mediaId: string): (entry: Entry) => NewFile {
  const name = namer(mediaId);
  return (entry) => ({ ...name(entry), ...remarkOn(entry) });
}
