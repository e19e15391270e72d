import { Page } from '../../kit/Page.js';
import { Diagnostics } from './Diagnostics.js';
import './maintenance.css';

export default function MaintenancePage() {
  return (
    <Page title="Maintenance">
      <Diagnostics />
    </Page>
  );
}
