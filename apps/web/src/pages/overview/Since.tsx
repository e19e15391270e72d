import { ChevronDown, ChevronUp } from 'lucide-react';
import { useState } from 'react';
import { headlineOf } from '#contract';
import { formatLocal, readInstant } from '../../format/time.js';
import { useSummary } from '../../queries/summary.js';
import { useNow } from '../../state/clock.js';
import { Button } from '../../ui/Button.js';
import { Segments } from '../../ui/Segments.js';
import { Loaded } from '../../ui/States.js';
import { useUrlState } from '../../ui/url-state.js';
import { asLocalField, PERIODS, readPeriod, USUAL_PERIOD } from './period.js';
import './since.css';
import { SinceLists } from './SinceLists.js';

const MOST = 8;

/** The field is empty to the page while a date is half typed, so it keeps its own text until it is left. */
function TimeField({ since, choose }: { since: string; choose: (since: string) => void }) {
  const [typed, setTyped] = useState<string>();
  return (
    <label className="row">
      <span className="muted">Since</span>
      <input
        type="datetime-local"
        className="input"
        value={typed ?? asLocalField(since)}
        onBlur={() => setTyped(undefined)}
        onChange={({ target: { value } }) => {
          setTyped(value);
          const instant = readInstant(value);
          if (instant) choose(instant);
        }}
      />
    </label>
  );
}

/** One line on what happened lately, which opens into the lists. The address holds the period while it is open. */
export function Since() {
  const [url, change] = useUrlState({ since: '' });
  const open = url.since !== '';
  const { since, period } = readPeriod(url.since, useNow());
  const summary = useSummary(since, MOST);
  const choose = (since: string) => change({ since });
  return (
    <section className="card since" aria-label="Summary">
      <div className="card-head">
        <h2>{period ? `Last ${period.label}` : `Since ${formatLocal(since)}`}</h2>
        <span className="grow muted">
          {summary.data ? headlineOf(summary.data) : !open && summary.error?.message}
        </span>
        <Button
          compact
          variant="ghost"
          icon={open ? ChevronUp : ChevronDown}
          aria-expanded={open}
          onClick={() => choose(open ? '' : USUAL_PERIOD.value)}
        >
          What happened
        </Button>
      </div>
      {open && (
        <>
          <div className="toolbar">
            <Segments
              label="Period"
              options={PERIODS}
              value={period?.value ?? ''}
              onChange={choose}
            />
            <TimeField since={since} choose={choose} />
          </div>
          <Loaded from={summary}>{(data) => <SinceLists summary={data} />}</Loaded>
        </>
      )}
    </section>
  );
}
