import { DepthChart } from '../../domain/charts/DepthChart.js';
import { ButtonLink } from '../../ui/Button.js';
import { Card } from '../../ui/Card.js';

export function QueuesNow() {
  const all = (
    <ButtonLink variant="ghost" compact to="/queues">
      All queues
    </ButtonLink>
  );
  return (
    <Card title="Queue depth" note="last 15 minutes" actions={all}>
      <DepthChart range="15m" />
    </Card>
  );
}
