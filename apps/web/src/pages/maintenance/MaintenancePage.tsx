import { Page } from '../../ui/Page.js';
import { DepotSpace } from './DepotSpace.js';
import { Dumps } from './Dumps.js';
import './maintenance.css';
import { Runs } from './Runs.js';
import { Tasks } from './Tasks.js';
import { Verbose } from './Verbose.js';

export default function MaintenancePage() {
  return (
    <Page title="Maintenance">
      <DepotSpace />
      <div className="columns even">
        <Tasks title="Database and depots" targeted={false} />
        <div className="stack">
          <Tasks title="One media" targeted />
          <Verbose />
        </div>
      </div>
      <Runs />
      <Dumps />
    </Page>
  );
}
