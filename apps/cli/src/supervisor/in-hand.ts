/**
 * A process whose event loop is blocked can tell nobody which file did it. So before each message it
 * writes that message's ids into a small file, which it shares with `les up`.
 */
import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, rmSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { pause } from '#base';
import { recordInHand, type Bus, type InHand } from '#bus';

/** In the ETL's process, it follows the standard three and the channel. */
const SHARED_FD = 4;
const RECORD_BYTES = 4 * 37;
/** Longer than a batch goes on starting messages, so one that is seen twice is its batch's last. */
const LOOK_MS = 1100;
/** The kit lets go of a message within about four seconds of losing its claim, unless it is blocked. */
const LOOKS_TO_LET_GO = 5;

/** Runs in the ETL's process. */
export function shareInHand(held: InHand | null): void {
  const text = held ? `${held.token} ${held.messageId} ${held.fileId} ${held.mediaId}` : '';
  try {
    writeSync(SHARED_FD, text.padEnd(RECORD_BYTES), 0, 'latin1');
  } catch {
    // A full disk must not fail the message. Only skipping a blocked process depends on this.
  }
}

/** The file has no name, so nothing is left behind. Undefined if it cannot be made. */
export function openSharedFile(folder: string): number | undefined {
  const path = join(folder, `in-hand-${randomUUID()}`);
  try {
    const fd = openSync(path, 'wx+', 0o600);
    rmSync(path);
    return fd;
  } catch {
    return undefined;
  }
}

function read(fd: number): InHand | undefined {
  const bytes = Buffer.alloc(RECORD_BYTES, ' ');
  readSync(fd, bytes, 0, RECORD_BYTES, 0);
  const [token, messageId, fileId, mediaId] = bytes.toString('latin1').trim().split(' ');
  return token && messageId && fileId && mediaId
    ? { token, messageId, fileId, mediaId }
    : undefined;
}

/**
 * Records a message that the process stays on, and kills the process if it is still on it well after its
 * claim has ended, as when an operator skips it. It closes the file once the process has ended.
 */
export async function watchInHand(
  bus: Bus,
  { inHandFd: fd, ended, kill }: { inHandFd?: number; ended: Promise<unknown>; kill: () => void },
): Promise<void> {
  if (fd === undefined) return;
  const gone = new AbortController();
  void ended.then(() => gone.abort());
  let before: InHand | undefined;
  for (let looksSinceLost = 0; !gone.signal.aborted; await pause(LOOK_MS, gone.signal)) {
    const held = read(fd);
    const stays = held && held.token === before?.token && held.messageId === before.messageId;
    before = held;
    // While the database is down, nothing is known of the claim.
    const isLost = stays && !(await recordInHand(bus.db, held).catch(() => true));
    looksSinceLost = isLost ? looksSinceLost + 1 : 0;
    if (looksSinceLost > LOOKS_TO_LET_GO && read(fd)?.token === held?.token) kill();
  }
  closeSync(fd);
}
