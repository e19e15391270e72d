import { useGroups, useRules, useTokens, useUsers } from '../../queries/access.js';
import { Page } from '../../ui/Page.js';
import { Segments } from '../../ui/Segments.js';
import { oneOf, useUrlState } from '../../ui/url-state.js';
import './access.css';
import { Check } from './Check.js';
import { Groups } from './Groups.js';
import { Rules } from './Rules.js';
import { Tokens } from './Tokens.js';
import { Users } from './Users.js';

const VIEWS = { users: Users, groups: Groups, tokens: Tokens, rules: Rules, check: Check };

export default function AccessPage() {
  const [url, change] = useUrlState({ view: 'users', search: '' });
  const view = oneOf(['users', 'groups', 'tokens', 'rules', 'check'], url.view);
  const View = VIEWS[view];
  return (
    <Page
      title="Access"
      about="Who may come in, and what they may do. A change applies at once, to open pages too."
    >
      <div className="row">
        <Segments
          label="View"
          value={view}
          onChange={(view) => change({ view, search: '' })}
          options={[
            { value: 'users', label: 'Users', count: useUsers().data?.length },
            { value: 'groups', label: 'Groups', count: useGroups().data?.length },
            { value: 'tokens', label: 'Tokens', count: useTokens().data?.length },
            { value: 'rules', label: 'Rules', count: useRules().data?.length },
            { value: 'check', label: 'Check' },
          ]}
        />
      </div>
      <div className="card fills">
        <View />
      </div>
    </Page>
  );
}
