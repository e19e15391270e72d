import { randomInt } from 'node:crypto';
import type { FileSort } from './files.js';

/** What a simulated media holds. */
export interface Contents {
  files: number;
  /** Each file is of one of these sorts, in turn. */
  mix: FileSort[];
  /** Files that their ETL fails on every time. */
  damaged: FileSort[];
  /** Identify spreads its work on the media over this many batches; 0 puts it first. */
  batches: number;
}

export interface PlannedMedia extends Contents {
  name: string;
  path: string;
  investigation: string;
  priority?: number;
}

const mixOf = (counts: Partial<Record<FileSort, number>>): FileSort[] =>
  Object.entries(counts).flatMap(([sort, count]) => Array<FileSort>(count).fill(sort as FileSort));

const COMPUTER = mixOf({ document: 20, photo: 10, mail: 5, archive: 3, slack: 2 });
const PHONE = mixOf({ document: 14, photo: 18, mail: 5, archive: 2, slack: 1 });

const DEVICES: [string, FileSort[]][] = [
  ['Laptop', COMPUTER],
  ['Phone', PHONE],
  ['Desktop', COMPUTER],
  ['USB stick', COMPUTER],
  ['Tablet', PHONE],
  ['File server', COMPUTER],
  ['Memory card', PHONE],
];

/** For a load that someone starts from the page. Its path is never read. */
export const UNPLANNED: Contents = { files: 200, mix: COMPUTER, damaged: [], batches: 5 };

function labelled(number: number, device: string) {
  const investigation = `Case ${4100 + (number % 5) * 37}`;
  const exhibit = `EX-${String(number + 1).padStart(3, '0')}`;
  const path = `/evidence/${investigation.toLowerCase().replace(' ', '-')}/${exhibit}`;
  return { name: `${exhibit} ${device}`, path, investigation };
}

/** A load that is over within a few batches, which gives the lab a past. */
export function smallMedia(number: number): PlannedMedia {
  const [device, mix] = DEVICES[number % DEVICES.length]!;
  const damaged = number % 11 === 5 ? mixOf({ archive: 1 + (number % 3), mail: number % 2 }) : [];
  return { ...labelled(number, device), files: randomInt(8, 40), mix, damaged, batches: 0 };
}

/** `filesEachBatch` is the media's share of what Identify can do. */
export function largeMedia(number: number, filesEachBatch: number): PlannedMedia {
  const [device, mix] = DEVICES[number % DEVICES.length]!;
  const batches = randomInt(20, 100);
  const files = Math.ceil(batches * filesEachBatch);
  return { ...labelled(number, device), files, mix, damaged: [], batches };
}

/** One load stalls, one congests the OCR queue, and one waits behind that with a lower priority. */
export function troubledMedia(pages: number): PlannedMedia[] {
  const rest = { damaged: [], batches: 0 };
  return [
    {
      ...labelled(0, 'Voice recorder'),
      ...rest,
      files: 36,
      mix: mixOf({ recording: 1, document: 2 }),
    },
    { ...labelled(1, 'Scanned ledgers'), ...rest, files: pages, mix: ['scan'], batches: 6 },
    {
      ...labelled(2, 'Scanned receipts'),
      ...rest,
      files: 60,
      mix: ['scan'],
      batches: 12,
      priority: 500,
    },
  ];
}
