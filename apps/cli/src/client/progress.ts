import { formatBytes, plural } from '#base';
import type { Media } from '#contract';

export const isFinished = ({ state }: Media): boolean => state.startsWith('complete');

const figure = (count: string | number) => BigInt(count).toLocaleString('en-US');

export function countsOf({ received, sent, queued }: Media): string {
  if (queued)
    return `about ${(queued.seen - queued.left).toLocaleString('en-US')} of ${queued.seen.toLocaleString('en-US')}`;
  return `${figure(received)} of ${figure(sent)}`;
}

/** What has been read of the source, or the messages where no catalog tells. */
function amountOf(media: Media): string {
  const { files, bytes, filesListed, bytesListed } = media;
  if (files === null || bytes === null) return `${countsOf(media)} messages done`;
  if (filesListed === null || bytesListed === null || files >= filesListed)
    return `${plural(files, 'file')}, ${formatBytes(bytes)}`;
  return `${figure(files)} of ${plural(filesListed, 'file')}, ${formatBytes(bytes)} of ${formatBytes(bytesListed)}`;
}

function spanOf(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

export function timeLeft({ etaSeconds, etaIsPartial }: Media): string {
  if (etaSeconds === null) return '';
  return `about ${spanOf(etaSeconds)}${etaIsPartial ? ', then more' : ''}`;
}

/** Where a load stands, in one line. */
export function progressOf(media: Media): string {
  const { name, state, deadLetters, lost, problems } = media;
  if (media.paused) return `${name}: paused, ${amountOf(media)}.`;
  if (state === 'stalled') return `${name}: stalled. ${media.diagnosis?.text ?? ''}`.trim();
  if (state === 'complete') return `${name}: complete, ${amountOf(media)}.`;
  if (state === 'complete-with-errors') {
    const stopped = media.stoppedBy ? `stopped by ${media.stoppedBy}; ` : '';
    const errors = `${stopped}dead letters ${deadLetters}, lost ${lost}, unreadable ${problems}`;
    return `${name}: complete-with-errors (${errors}). See "les report ${media.id}".`;
  }
  const left = timeLeft(media) && `; left: ${timeLeft(media)}`;
  return `${name}: ${Math.floor(media.percent)}%, ${amountOf(media)}${left}`;
}
