import { CircleCheck, CircleDashed, Download, TriangleAlert } from 'lucide-react';
import type { Assumption } from '#contract';
import { download } from '../../api/download.js';
import { useAssumptions } from '../../queries/access.js';
import { Badge, type StateLook } from '../../ui/Badge.js';
import { Button } from '../../ui/Button.js';
import { Card } from '../../ui/Card.js';
import { Loaded } from '../../ui/States.js';

const VERDICTS: Record<Assumption['verdict'], StateLook> = {
  agrees: { tone: 'good', icon: CircleCheck, label: 'Agrees' },
  disagrees: { tone: 'warning', icon: TriangleAlert, label: 'Disagrees' },
  unseen: { tone: 'quiet', icon: CircleDashed, label: 'Not seen' },
};

const saveReport = () =>
  download('listAssumptions', { query: { anonymous: 'true' } }, 'assumptions.json');

function Row({ assumption }: { assumption: Assumption }) {
  const { id, verdict, text, agreeing, disagreeing, example, setting } = assumption;
  const { tone, icon, label } = VERDICTS[verdict];
  return (
    <li className="assumption" aria-label={`Assumption ${id}`}>
      <div>
        <p>{text}</p>
        {example && <p className="muted small wrap">For example: {example}</p>}
      </div>
      <div className="muted small">
        {verdict !== 'unseen' && (
          <p>
            {agreeing.toLocaleString('en-US')} for, {disagreeing.toLocaleString('en-US')} against
          </p>
        )}
        {setting && (
          <p>
            Set by <span className="mono">{setting}</span>
          </p>
        )}
      </div>
      <div>
        <Badge tone={tone} icon={icon}>
          {label}
        </Badge>
      </div>
    </li>
  );
}

export function Assumptions() {
  const assumptions = useAssumptions();
  return (
    <Card
      title="Assumptions"
      note="checked against what Les has seen on this bus"
      actions={
        <Button variant="ghost" compact icon={Download} run={saveReport}>
          Save without names
        </Button>
      }
    >
      <Loaded from={assumptions}>
        {() => (
          <ul className="list">
            {assumptions.data?.map((item) => (
              <Row key={item.id} assumption={item} />
            ))}
          </ul>
        )}
      </Loaded>
    </Card>
  );
}
