import { Check, CircleDashed, Hourglass, SkipForward, TriangleAlert } from 'lucide-react';
import { OMISSION_LABELS, type FileDetail, type JourneyStep } from '#contract';
import { OMISSION_TONES } from '../../domain/media/omissions.js';
import { Badge, type StateLook } from '../../ui/Badge.js';
import { Card } from '../../ui/Card.js';
import { LongText } from '../../ui/LongText.js';

const LOOKS: Record<JourneyStep['outcome'], StateLook> = {
  due: { tone: 'quiet', icon: Hourglass, label: 'Due' },
  done: { tone: 'good', icon: Check, label: 'Done' },
  failed: { tone: 'warning', icon: TriangleAlert, label: 'Failed' },
  skipped: { tone: 'quiet', icon: SkipForward, label: 'Skipped' },
};
const PRESUMED: StateLook = { tone: 'quiet', icon: CircleDashed, label: 'Presumed done' };

function Step({ step, omissions }: { step: JourneyStep; omissions: FileDetail['omissions'] }) {
  const { tone, icon, label } =
    step.outcome === 'done' && !step.proved ? PRESUMED : LOOKS[step.outcome];
  return (
    <li className="stack tight">
      <div className="row">
        <span className="name clip">{step.etl}</span>
        <span className="muted small grow">stage {step.stage}</span>
        <Badge tone={tone} icon={icon}>
          {label}
        </Badge>
      </div>
      {omissions.map(({ id, reason }) => (
        <LongText key={id} name="reason" text={reason} />
      ))}
    </li>
  );
}

export function Journey({ file: { journey, omissions } }: { file: FileDetail }) {
  const ofNoStep = omissions.filter(({ queue }) => !journey.some((step) => step.queue === queue));
  return (
    <Card title="Journey" note="through the ETLs">
      <ol className="list">
        {journey.map((step) => (
          <Step
            key={step.queue}
            step={step}
            omissions={omissions.filter(({ queue }) => queue === step.queue)}
          />
        ))}
        {journey.length === 0 && <li className="muted">No ETL is due to process it.</li>}
        {ofNoStep.map(({ id, kind, etl, reason }) => (
          <li key={id} className="stack tight">
            <div className="row spread">
              <span className="name clip">{etl ?? 'Load report'}</span>
              <Badge tone={OMISSION_TONES[kind]}>{OMISSION_LABELS[kind]}</Badge>
            </div>
            <LongText name="reason" text={reason} />
          </li>
        ))}
      </ol>
    </Card>
  );
}
