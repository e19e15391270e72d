import {
  addNestedBytes,
  childBytes,
  fileIdOf,
  fileNameOf,
  findNesting,
  findStoredFile,
  IDENTIFY_QUEUE,
  saveFiles,
  SourceError,
  type Contents,
  type ContentStore,
  type Nesting,
  type NewFile,
} from '#catalog';
import {
  checkChild,
  chunksOf,
  DamagedError,
  damageProblem,
  type AddedFile,
  type ChildFile,
} from './child-file.js';
import { Allowance, ENTRY_BYTES, OverLimitError } from './child-limits.js';
import type { ChildStore } from './child-store.js';
import type { Job } from './definition.js';
import { onSharedDisk } from './faults.js';

interface Parent extends Nesting {
  id: string;
  mediaId: string;
  allowance: Allowance;
}

/** The files that one try of a job adds. */
export class Children {
  private parent?: Parent;
  private isOverLimit = false;
  private readonly namesSeen = new Map<string, number>();

  constructor(
    private readonly job: Job,
    private readonly queue: string,
    private readonly depots: ChildStore,
  ) {}

  async add(file: ChildFile): Promise<AddedFile | null> {
    checkChild(file);
    if (this.isOverLimit) return null;
    const store = await this.depots.open();
    const parent = (this.parent ??= await this.findParent());
    const { expandDepth } = this.depots.limits;
    if (parent.depth >= expandDepth)
      return this.refuse(
        `Not expanded: it passes the depth limit of ${expandDepth} archives (the setting expandDepth).`,
      );

    const name = fileNameOf(Buffer.from(file.name));
    const before = parent.allowance.used;
    try {
      parent.allowance.spend(ENTRY_BYTES);
      const read = await onSharedDisk(() => this.read(file, store, parent.allowance));
      const id =
        file.key === undefined
          ? await this.idByName(name.text, read.contents)
          : fileIdOf(parent.id, file.key);
      this.job.gather(saveFiles, {
        id,
        mediaId: parent.mediaId,
        parentId: parent.id,
        kind: file.kind ?? 'file',
        path: `${parent.path}/${name.text.replace(/^\.\//, '')}`,
        rawName: file.rawName ? Buffer.from(file.rawName) : name.raw,
        origin: file.origin ?? 'expanded',
        depth: parent.depth + 1,
        modifiedAt: file.modifiedAt,
        note: file.note,
        sendTo: IDENTIFY_QUEUE,
        ...read,
      } satisfies NewFile);
      return { fileId: id };
    } catch (error) {
      if (!(error instanceof OverLimitError)) throw error;
      return this.refuse(`Not expanded from “${name.text}” on: ${error.message}.`);
    } finally {
      const { mediaId, outermostId: fileId, allowance, depth } = parent;
      if (depth > 0)
        this.job.gather(addNestedBytes, { mediaId, fileId, bytes: allowance.used - before });
    }
  }

  private refuse(reason: string): null {
    this.isOverLimit = true;
    this.job.problem({ fileId: this.parent!.id, reason });
    return null;
  }

  private async findParent(): Promise<Parent> {
    const { message, sql, resumeFrom } = this.job;
    if (message.kind !== 'file' && message.kind !== 'carve')
      throw new Error(`A ${message.kind} message has no file to add a child to`);
    const id = message.kind === 'file' ? message.fileId : message.parentId;
    // A file that someone else loaded is not in the catalog.
    const nesting = (await findNesting(sql, id)) ?? {
      path: id,
      depth: 0,
      outermostId: id,
      outermostSize: Number(message.length),
      nestedBytes: 0,
    };
    const goesOn = nesting.depth === 0 && message.kind === 'file' && resumeFrom !== undefined;
    const used = goesOn ? await childBytes(sql, id, ENTRY_BYTES) : nesting.nestedBytes;
    const allowance = new Allowance(this.depots.limits, nesting.outermostSize, used);
    return { ...nesting, id, mediaId: message.mediaId, allowance };
  }

  /**
   * A try that goes on from a checkpoint has not seen the names before it. A file there with this
   * name and other contents is a namesake, and must not stand in for this one.
   */
  private async idByName(name: string, contents?: Contents): Promise<string> {
    const { sql, resumeFrom } = this.job;
    for (;;) {
      const nth = (this.namesSeen.get(name) ?? 0) + 1;
      this.namesSeen.set(name, nth);
      const id = fileIdOf(this.parent!.id, JSON.stringify([this.queue, name, nth]));
      const earlier = resumeFrom === undefined ? undefined : await findStoredFile(sql, id);
      if (!earlier || earlier.sha256 === (contents?.size ? contents.sha256 : null)) return id;
    }
  }

  /** Of a damaged file, whatever can be read is kept: it may be all there is. */
  private async read(
    { contents: source, declaredSize = 0, problem }: ChildFile,
    store: ContentStore,
    allowance: Allowance,
  ): Promise<Pick<NewFile, 'contents' | 'problem'>> {
    if (source === undefined) return { problem };
    allowance.check(declaredSize);
    const { job } = this;
    let damage: string | undefined;
    async function* limited(): AsyncGenerator<Uint8Array> {
      try {
        for await (const chunk of chunksOf(source!)) {
          job.signal.throwIfAborted();
          allowance.spend(chunk.length);
          job.progress();
          yield chunk;
        }
      } catch (error) {
        if (!(error instanceof DamagedError)) throw error;
        damage = error.message;
      }
    }

    store.onProgress = () => job.progress();
    const contents = await store.putStream(limited()).catch((error: unknown) => {
      throw error instanceof SourceError ? error.cause : error;
    });
    if (damage === undefined) return { contents, problem };
    const reason = damageProblem(damage, contents.size);
    return contents.size === 0 ? { problem: reason } : { contents, problem: reason };
  }
}
