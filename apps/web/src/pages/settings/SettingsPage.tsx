import type { ShownSetting } from '#contract';
import { useSettings } from '../../queries/access.js';
import { useStatus } from '../../queries/status.js';
import { Badge } from '../../ui/Badge.js';
import { LongText } from '../../ui/LongText.js';
import { Page } from '../../ui/Page.js';
import { SearchBox } from '../../ui/SearchBox.js';
import { Segments } from '../../ui/Segments.js';
import { Loaded, NoMatch } from '../../ui/States.js';
import { exported } from '../../ui/table/columns.js';
import { ExportButton } from '../../ui/table/ExportButton.js';
import { oneOf, useUrlState } from '../../ui/url-state.js';
import { Assumptions } from './Assumptions.js';
import './settings.css';

const NO_FILTER = { search: '', show: 'all' };
const COLUMNS = (['name', 'value', 'source', 'flag', 'variable'] as const).map((field) =>
  exported<ShownSetting>(field, (setting) => setting[field]),
);

const isChanged = ({ source }: ShownSetting) => source !== 'default';

function Setting({ setting }: { setting: ShownSetting }) {
  const { name, summary, flag, variable, value, source } = setting;
  return (
    <li className="setting" aria-label={name}>
      <div>
        <div className="row wraps">
          <span className="name">{name}</span>
          <span className="mono small muted wrap">
            {flag} · {variable}
          </span>
        </div>
        <p className="muted small">{summary}</p>
      </div>
      <div className={value === null ? 'muted' : 'mono'}>
        <LongText name={name} text={value ?? 'not set'} />
      </div>
      <div>
        {isChanged(setting) ? (
          <Badge tone="active">{source}</Badge>
        ) : (
          <span className="muted small">default</span>
        )}
      </div>
    </li>
  );
}

export default function SettingsPage() {
  const [url, change] = useUrlState(NO_FILTER);
  const node = useStatus((status) => status.node);
  const settings = useSettings();
  const show = oneOf(['all', 'changed'], url.show);
  const all = settings.data ?? [];
  const rows = all.filter(
    (setting) =>
      (show === 'all' || isChanged(setting)) &&
      Object.values(setting).join('\n').toLowerCase().includes(url.search.trim().toLowerCase()),
  );
  return (
    <Page
      title="Settings"
      about={`As ${node} read them when it started. A flag beats a variable, which beats the file. Secrets are hidden.`}
    >
      <div className="card">
        <div className="toolbar">
          <SearchBox
            label="Search the settings"
            value={url.search}
            onChange={(search) => change({ search })}
          />
          <Segments
            label="Show"
            value={show}
            onChange={(show) => change({ show })}
            options={[
              { value: 'all', label: 'All', count: all.length },
              { value: 'changed', label: 'Changed', count: all.filter(isChanged).length },
            ]}
          />
          <span className="grow" />
          <ExportButton name="settings" columns={COLUMNS} rows={() => rows} />
        </div>
        <Loaded from={settings}>
          {() =>
            rows.length === 0 ? (
              <NoMatch what="setting" clear={() => change(NO_FILTER)} />
            ) : (
              <ul className="list">
                {rows.map((setting) => (
                  <Setting key={setting.name} setting={setting} />
                ))}
              </ul>
            )
          }
        </Loaded>
      </div>
      <Assumptions />
    </Page>
  );
}
