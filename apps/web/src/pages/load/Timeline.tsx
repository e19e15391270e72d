import { History } from 'lucide-react';
import { formatSecond } from '../../format/time.js';
import { useTimeline } from '../../queries/media.js';
import { Button } from '../../ui/Button.js';
import { Card } from '../../ui/Card.js';
import { Empty, Loaded } from '../../ui/States.js';
import { Time } from '../../ui/Time.js';
import type { Tone } from '../../ui/tone.js';

const TONES: Record<string, Tone> = {
  'timed-out': 'bad',
  stalled: 'bad',
  overdrawn: 'bad',
  'dead-letter': 'warning',
  lost: 'warning',
  skipped: 'warning',
  'finished-anyway': 'warning',
  stopped: 'warning',
  started: 'active',
  finished: 'active',
};

export function Timeline({ id }: { id: string }) {
  const timeline = useTimeline(id);
  return (
    <Card title="Timeline" note="newest first">
      <div className="timeline" tabIndex={0} role="group" aria-label="Events">
        <Loaded from={timeline}>
          {(entries) =>
            entries.length === 0 ? (
              <Empty icon={History} title="Nothing has happened yet" />
            ) : (
              <ol>
                {entries.map(({ id, at, kind, text }) => (
                  <li key={id} data-tone={TONES[kind] ?? 'quiet'}>
                    <span className="grow">{text}</span>
                    <span className="muted small">
                      <Time at={at} format={formatSecond} />
                    </span>
                  </li>
                ))}
              </ol>
            )
          }
        </Loaded>
        {timeline.more && (
          <Button compact onClick={timeline.more}>
            Show earlier
          </Button>
        )}
      </div>
    </Card>
  );
}
