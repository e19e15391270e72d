import {
  Activity,
  Check,
  CircleAlert,
  CircleDashed,
  Gauge,
  Hourglass,
  TriangleAlert,
} from 'lucide-react';
import type { Media, Stage } from '#contract';
import { isFinished } from '../../domain/media/outcome.js';
import { formatCount } from '../../format/numbers.js';
import { STATES, type StateLook } from '../../ui/Badge.js';

export const namesOf = (stage: Stage): string => stage.etls.join(', ') || 'Not yet named';

export function lookOf(stage: Stage, media: Media): StateLook {
  const finished = isFinished(media);
  const stalled = media.state === 'stalled';
  if (stalled && stage.waiting + stage.inFlight > 0 && stage.busyProcesses === 0)
    return { tone: 'bad', icon: CircleAlert, label: 'Stuck' };
  if (stage.bottleneck) return { tone: 'warning', icon: Gauge, label: 'Bottleneck' };
  if (stage.busyProcesses + stage.inFlight > 0)
    return { tone: 'active', icon: Activity, label: 'Working' };
  if (stage.waiting > 0 && media.paused) return STATES.paused;
  if (stage.waiting > 0) return { tone: 'quiet', icon: Hourglass, label: 'Waiting' };
  if (stage.failed > 0)
    return { tone: 'warning', icon: TriangleAlert, label: `${formatCount(stage.failed)} failed` };
  if (stage.firstAt === null)
    return { tone: 'quiet', icon: CircleDashed, label: finished ? 'No work' : 'Not begun' };
  // More may yet come from another stage, so a stage is done only when the load is.
  return finished
    ? { tone: 'good', icon: Check, label: 'Done' }
    : { tone: 'quiet', icon: Check, label: 'Caught up' };
}
