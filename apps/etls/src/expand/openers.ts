import type { EtlDeclaration } from '#bus';
import type { FileMessage } from '#codec';
import { CONTENT_TYPES, type ContentType, type Job } from '#etl';
import { findProgram } from '../common/programs/find.js';
import { SLEUTH_KIT } from './images/programs.js';
import type { Member } from './member.js';
import { FORMATS, SEVEN_ZIP } from './seven-zip/formats.js';

/** Gives the members of the job's file, whose path in the catalog is `path`. */
export type Open = (job: Job<FileMessage>, path: string) => AsyncIterable<Member>;

export interface Opener {
  types: ContentType[];
  /** The programs that it needs on the PATH, each with the names that it may have. */
  programs?: string[][];
  /** Imported only when it is wanted, so that a declaration costs no library. */
  load(): Promise<Open>;
}

/** A file goes to the first that takes one of its types. */
export const OPENERS: Opener[] = [
  { types: ['zip', 'tar', 'gz'], load: async () => (await import('./archives.js')).openArchive },
  { types: ['eml', 'mbox'], load: async () => (await import('./mail/index.js')).openMail },
  {
    types: ['ewf', 'mbr', 'gpt', 'fat', 'exfat', 'ntfs', 'ext', 'hfs'],
    programs: SLEUTH_KIT,
    load: async () => (await import('./images/members.js')).imageMembers,
  },
  {
    types: Object.keys(FORMATS) as ContentType[],
    programs: [SEVEN_ZIP],
    load: async () => (await import('./seven-zip/open.js')).openWithSevenZip,
  },
  { types: ['split'], load: async () => (await import('./join.js')).joinParts },
];

export const INSTALLED = OPENERS.filter(({ programs = [] }) =>
  programs.every((names) => findProgram(...names)),
);

export const typesOf = ({ types }: Opener): number[] => types.map((name) => CONTENT_TYPES[name]);

const opened = [...new Set(INSTALLED.flatMap(typesOf))];

/** It declares only what this machine can open, so that the closing audit reports the rest. */
export const EXPAND = {
  name: 'expand',
  queue: 'expand',
  stage: 3,
  fileTypes: opened,
  opens: opened,
} satisfies EtlDeclaration;
