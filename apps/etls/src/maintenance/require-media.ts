import { mediaStanding } from './media-store.js';
import { type Task, TaskFailure } from './task.js';

/** Fails the run unless the media is there to be worked on. */
export async function requireMedia(task: Task, mediaId: string): Promise<void> {
  const standing = await mediaStanding(task, mediaId);
  if (standing === 'deleted') throw new TaskFailure(`The media ${mediaId} has been deleted.`);
  if (standing === 'unknown') throw new TaskFailure(`There is no media ${mediaId}.`);
}
