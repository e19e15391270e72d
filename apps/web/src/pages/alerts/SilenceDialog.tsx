import { useState } from 'react';
import type { Alert } from '#contract';
import { act } from '../../api/act.js';
import { Confirm } from '../../ui/Dialog.js';
import { Field } from '../../ui/Field.js';
import { Segments } from '../../ui/Segments.js';

const SPANS = [
  { value: '1800', label: '30 minutes' },
  { value: '7200', label: '2 hours' },
  { value: '28800', label: '8 hours' },
  { value: '86400', label: '1 day' },
  { value: '604800', label: '1 week' },
];

/** Without an alert, it silences them all. */
export function SilenceDialog({ alert }: { alert?: Alert }) {
  const [span, setSpan] = useState('7200');
  const [reason, setReason] = useState('');

  async function run(): Promise<string> {
    const body = { kind: alert?.kind, subject: alert?.subject, seconds: Number(span), reason };
    await act('createSilence', { body });
    return `Silenced for ${SPANS.find(({ value }) => value === span)!.label}.`;
  }

  return (
    <Confirm
      title={alert ? 'Silence this alert' : 'Silence every alert'}
      verb="Silence"
      needs="createSilence"
      run={run}
    >
      {alert && <strong>{alert.title}</strong>}
      <p className="muted">
        Silenced alerts are still listed here, but are not counted or sent to webhooks. One that is
        still open when the time is up counts again.
      </p>
      <Segments label="For how long" options={SPANS} value={span} onChange={setSpan} />
      <Field
        label="Reason (optional)"
        maxLength={500}
        value={reason}
        onChange={(event) => setReason(event.target.value)}
      />
    </Confirm>
  );
}
