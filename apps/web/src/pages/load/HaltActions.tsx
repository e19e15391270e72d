import { Pause, Play, Square } from 'lucide-react';
import { notObeyingText, type MediaDetail } from '#contract';
import { act } from '../../api/act.js';
import { mediaName } from '../../domain/media/MediaLink.js';
import { isFinished } from '../../domain/media/outcome.js';
import { Button } from '../../ui/Button.js';
import { Confirm } from '../../ui/Dialog.js';
import { openDialog } from '../../ui/dialogs.js';

interface Props {
  media: MediaDetail;
}

/** Names the ETLs that go on regardless, if there are any. */
export function NotObeying({ media }: Props) {
  const text = notObeyingText(media.notObeying);
  return text && <p className="small">{text}</p>;
}

function StopDialog({ media }: Props) {
  const name = mediaName(media.id, media.name);
  async function run(): Promise<string> {
    await act('stopMedia', { params: { id: media.id } });
    return `Les is stopping ${name}.`;
  }
  return (
    <Confirm danger title={`Stop ${name}?`} verb="Stop the load" needs="stopMedia" run={run}>
      <p>
        The load ends as complete with errors, and keeps what has been done. Its report says who
        stopped it and what was left. Other loads go on.
      </p>
      <NotObeying media={media} />
    </Confirm>
  );
}

export function HaltActions({ media }: Props) {
  if (isFinished(media) || media.stoppedBy !== null) return null;
  const { id, paused } = media;
  const route = paused ? 'resumeMedia' : 'pauseMedia';
  async function toggle(): Promise<string> {
    await act(route, { params: { id } });
    return `${paused ? 'Resumed' : 'Paused'} ${mediaName(id, media.name)}.`;
  }
  // One button for both, so that the keyboard's focus stays on it.
  return (
    <>
      <Button icon={paused ? Play : Pause} needs={route} run={toggle}>
        {paused ? 'Resume' : 'Pause'}
      </Button>
      <Button
        icon={Square}
        needs="stopMedia"
        onClick={() => openDialog(<StopDialog media={media} />)}
      >
        Stop
      </Button>
    </>
  );
}
