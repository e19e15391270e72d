import type { EtlDeclaration } from '#bus';

export interface SimulatedEtl extends EtlDeclaration {
  /** Its share of the lab's processes. */
  share: number;
  /** How many messages a process takes at once. */
  batch: number;
}

/** OCR has too few processes for its work, and nobody has started Transcribe. */
// prettier-ignore
export const ETLS = {
  load: { name: 'Load', queue: 'load', stage: 1, share: 0.04, batch: 1 },
  identify: { name: 'Identify', queue: 'identify', stage: 2, share: 0.3, batch: 8 },
  expand: { name: 'Expand', queue: 'expand', stage: 3, share: 0.12, batch: 2 },
  email: { name: 'Email', queue: 'email', stage: 3, share: 0.1, batch: 4 },
  carve: { name: 'Carve', queue: 'carve', stage: 4, share: 0.12, batch: 1 },
  thumbnail: { name: 'Thumbnail', queue: 'thumbnail', stage: 5, share: 0.22, batch: 6 },
  ocr: { name: 'OCR', queue: 'ocr', stage: 6, share: 0.05, batch: 2 },
  transcribe: { name: 'Transcribe', queue: 'transcribe', stage: 6, share: 0, batch: 1 },
  index: { name: 'Index', queue: 'index', stage: 7, share: 0.05, batch: 1, mode: 'linear' },
} satisfies Record<string, SimulatedEtl>;

/** The fewest with which every ETL that runs has a process, and Carve one to spare. */
export const FEWEST_PROCESSES = 20;

/** The ETL of each of `total` processes. */
export function assignEtls(total: number): SimulatedEtl[] {
  const others = Object.values<SimulatedEtl>(ETLS)
    .filter((etl) => etl !== ETLS.identify)
    .flatMap((etl) => Array<SimulatedEtl>(Math.round(total * etl.share)).fill(etl));
  return [...others, ...Array<SimulatedEtl>(total - others.length).fill(ETLS.identify)];
}
