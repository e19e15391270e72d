import { DepotWriter, Digester, type Place, repointContents } from '#catalog';
import { CheckpointPace } from '../common/checkpoint-pace.js';
import type { Task } from './task.js';

const CONTENTS_PER_COMMIT = 2000;

interface Wanted {
  md5: string;
  sha256: string;
  size: number;
}

/** Gives catalogued contents a new home: copied, checked and on disk before anything points at it. */
export class Copier {
  private readonly writer: DepotWriter;
  private readonly pace = new CheckpointPace(CONTENTS_PER_COMMIT);
  private copied: (Wanted & { place: Place })[] = [];

  constructor(
    private readonly task: Task,
    depotDir: string,
  ) {
    this.writer = new DepotWriter(task.bus.db, { depotDir });
  }

  /** `damaged`: the source failed, or its MD5 is wrong. `different`: only its SHA-256 is wrong. */
  async copy(
    wanted: Wanted,
    source: AsyncIterable<Uint8Array>,
    onRead: (bytes: number) => void,
  ): Promise<'copied' | 'damaged' | 'different'> {
    const digester = new Digester();
    let failed = false;
    async function* readable(): AsyncGenerator<Uint8Array> {
      try {
        yield* source;
      } catch {
        failed = true;
      }
    }
    async function* digested(): AsyncGenerator<Uint8Array> {
      for await (const chunk of readable()) {
        digester.update(chunk);
        onRead(chunk.length);
        yield chunk;
      }
    }

    let sameMd5 = false;
    const place = await this.writer.append(digested(), async () => {
      const { md5, sha256 } = digester.finish();
      sameMd5 = !failed && md5 === wanted.md5;
      return sameMd5 && sha256 === wanted.sha256;
    });
    if (!place) return sameMd5 ? 'different' : 'damaged';
    this.copied.push({ md5: wanted.md5, sha256: wanted.sha256, size: wanted.size, place });
    if (this.pace.isDue()) await this.commit();
    return 'copied';
  }

  /** Points the catalog at what has been copied, and adds it to the figures `contents` and `bytes`. */
  async commit(): Promise<void> {
    const copied = this.copied.splice(0);
    if (copied.length === 0) return;
    await this.task.job.waitFor(this.writer.flush());
    await this.task.commit(async (sql) => {
      const contents = await repointContents(sql, copied);
      this.task.add({ contents, bytes: copied.reduce((sum, { size }) => sum + size, 0) });
    });
  }

  close(): Promise<void> {
    return this.writer.close();
  }
}
