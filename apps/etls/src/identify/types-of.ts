import { CONTAINERS, type ContentType } from '#etl';
import { appendedArchive } from './appended.js';
import { archiveType, isMistaken, isTar } from './archives.js';
import { compoundType } from './compound.js';
import { detectTypes } from './detect.js';
import { diskImageType } from './disk-images.js';
import { encryptedType, isEncryptedPdf } from './encrypted.js';
import { mailType } from './mail.js';
import type { Sample } from './sample.js';
import { isTextAfterZeros } from './text-after-zeros.js';

async function containerType(file: Sample, type: ContentType): Promise<ContentType | undefined> {
  if (type === 'cfb') return compoundType(file);
  if (type === 'pdf' && (await isEncryptedPdf(file))) return 'encrypted-pdf';
  return (
    archiveType(file.head) ??
    (await mailType(file)) ??
    encryptedType(file) ??
    (await appendedArchive(file, type))
  );
}

/** A file's types by its contents: what it reads as, and what kind of container it is. */
export async function typesOf(file: Sample): Promise<ContentType[]> {
  // A tar starts with a member's name, which may spell any other format's signature.
  if (isTar(file.head)) return ['tar'];
  let types = await detectTypes(file.head);
  if (isMistaken(types[0]!, file.head)) types = ['unknown'];
  const type = types[0]!;
  const isUnknown = type === 'unknown' || type === 'disk-image';

  const image = await diskImageType(file, isUnknown || type === 'text');
  if (image) {
    // An Apple image starts with a packed block, which is no archive of its own.
    const others = types.filter((name) => name !== 'unknown' && !(name in CONTAINERS));
    return [...new Set<ContentType>([...others, 'disk-image', image])];
  }
  if (types.some((name) => name in CONTAINERS)) return types;
  const container = await containerType(file, type);
  if (!container) {
    const read = (start: number, end: number) => file.read(start, end - start);
    return type === 'unknown' && (await isTextAfterZeros(file.head, read, file.size))
      ? ['text', 'unknown']
      : types;
  }
  // It keeps `unknown`, so that it is still carved.
  return type === 'unknown' ? [container, ...types] : [...types, container];
}
