import { TriangleAlert } from 'lucide-react';
import { formatBytes } from '#base';
import type { DepotFolder } from '#contract';
import { formatEstimate } from '../../format/time.js';
import { useDepotFolders } from '../../queries/depots.js';
import { Badge } from '../../ui/Badge.js';
import { Card } from '../../ui/Card.js';
import { Meter } from '../../ui/Meter.js';
import { Loaded } from '../../ui/States.js';
import { Age } from '../../ui/Time.js';
import './depot-space.css';

function Folder({ folder: { path, space, error, measuredAt } }: { folder: DepotFolder }) {
  return (
    <div className="depot-folder">
      <div className="row wraps">
        <code className="grow">{path}</code>
        {space?.low && (
          <Badge tone="warning" icon={TriangleAlert}>
            Low
          </Badge>
        )}
        <span className="figure">
          {space
            ? `${formatBytes(space.freeBytes)} free of ${formatBytes(space.totalBytes)}`
            : 'Free space unknown'}
        </span>
      </div>
      {space && (
        <Meter
          label={`Space used on the disk of ${path}`}
          percent={100 - (100 * space.freeBytes) / space.totalBytes}
          tone={space.low ? 'warning' : 'quiet'}
        />
      )}
      <span className="muted small">
        {space ? `An alert is raised below ${formatBytes(space.lowBytes)}.` : error}
        {typeof space?.fullInSeconds === 'number' &&
          ` At its present pace the disk is full in ${formatEstimate(space.fullInSeconds)}.`}{' '}
        Checked <Age at={measuredAt} />.
      </span>
    </div>
  );
}

export function DepotSpace() {
  const folders = useDepotFolders();
  return (
    <Card title="Space for depots">
      <Loaded from={folders}>
        {({ items }) =>
          items.length > 0 ? (
            items.map((folder) => <Folder key={folder.path} folder={folder} />)
          ) : (
            <p className="depot-folder muted">No depot has been written yet.</p>
          )
        }
      </Loaded>
    </Card>
  );
}
