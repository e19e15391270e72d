import { formatBytes, plural } from '#base';
import type { Sql } from '#bus';
import {
  Digester,
  EMPTY_DIGEST,
  findStoredFile,
  readContents,
  storedFiles,
  type StoredFile,
} from '#catalog';
import type { Finding } from '#etls';
import { reasonOf } from '../../process/terminal.js';

const READS_AT_ONCE = 8;

/** Undefined if the depot gives the bytes that were loaded. */
async function faultOf({ place, size, md5, sha256 }: StoredFile): Promise<string | undefined> {
  if (size > 0 && !place) return 'its contents are missing';
  const digester = new Digester();
  try {
    if (place) for await (const chunk of readContents(place, size)) digester.update(chunk);
  } catch (error) {
    return `its contents cannot be read: ${reasonOf(error)}`;
  }
  const found = digester.finish();
  const isSame = found.md5 === md5 && found.sha256 === (sha256 ?? EMPTY_DIGEST.sha256);
  return isSame ? undefined : 'its stored contents do not match their hashes';
}

/** Consolidate Depots may have moved the contents since their page was read, so a fault looks again. */
async function lastingFaultOf(sql: Sql, file: StoredFile): Promise<string | undefined> {
  const fault = await faultOf(file);
  const now = fault && (await findStoredFile(sql, file.id));
  return now && now.place?.depotId !== file.place?.depotId ? faultOf(now) : fault;
}

/** Reads every file of a media from its depot, those from archives and images too. */
export async function* readBack(sql: Sql, mediaId: string): AsyncGenerator<Finding> {
  let [count, bytes] = [0, 0];
  for await (const page of storedFiles(sql, mediaId, 'all')) {
    const files = page.filter(({ md5 }) => md5 !== null);
    const faults = new Map<string, Promise<string | undefined>>();
    function once(file: StoredFile): Promise<string | undefined> {
      const key = `${file.md5} ${file.sha256} ${file.size}`;
      if (!faults.has(key)) faults.set(key, lastingFaultOf(sql, file));
      return faults.get(key)!;
    }
    while (files.length > 0) {
      const group = files.splice(0, READS_AT_ONCE);
      for (const [index, fault] of (await Promise.all(group.map(once))).entries()) {
        const { path, size } = group[index]!;
        if (fault) yield { kind: 'differs', text: `${path}: ${fault}` };
        count++;
        bytes += size;
      }
    }
  }
  const text = `the stored contents of ${plural(count, 'file')} (${formatBytes(bytes)}) against MD5 and SHA-256`;
  yield { kind: 'checked', text };
}
