import { ScrollText } from 'lucide-react';
import { useState } from 'react';
import { act } from '../../api/act.js';
import { useRefusal } from '../../queries/refusal.js';
import { useStatus } from '../../queries/status.js';
import { Tip } from '../../ui/Tip.js';
import { toastError } from '../../ui/toast.js';

/** Shows what Les has done, not what was asked: the message has yet to cross the status queue. */
export function Verbose() {
  const verbose = useStatus((status) => status.verbose);
  const refusal = useRefusal('setVerbose');
  const [asked, setAsked] = useState<boolean>();
  if (asked === verbose) setAsked(undefined);
  function toggle(): void {
    if (refusal) return;
    setAsked(!verbose);
    act('setVerbose', { body: { on: !verbose } }).catch((error) => {
      setAsked(undefined);
      toastError(error);
    });
  }
  return (
    <div className="card task verbose">
      <span className="task-icon">
        <ScrollText />
      </span>
      <div className="grow">
        <h2>Verbose</h2>
        <p className="muted small">Makes Les log in full detail.</p>
      </div>
      <span className="muted small">
        {asked !== undefined ? 'Waiting for Les…' : verbose ? 'On' : 'Off'}
      </span>
      <Tip text={refusal}>
        <button
          type="button"
          role="switch"
          className="switch"
          aria-label="Verbose"
          aria-checked={verbose}
          aria-disabled={!!refusal}
          onClick={toggle}
        />
      </Tip>
    </div>
  );
}
