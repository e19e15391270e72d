import type { AccessAction } from '#contract';
import { useAccessCheck, useActions, useUsers } from '../../queries/access.js';
import { useQueues } from '../../queries/queues.js';
import { Callout } from '../../ui/Callout.js';
import { Choice } from '../../ui/Choice.js';
import { Loaded } from '../../ui/States.js';
import { oneOf, useUrlState } from '../../ui/url-state.js';

function Answer({ user, action, queue }: { user: string; action: string; queue?: string }) {
  return (
    <Loaded from={useAccessCheck({ user, action, queue })}>
      {({ allowed, reason, role, groups }) => (
        <Callout tone={allowed ? 'good' : 'bad'} role="status">
          <strong>{allowed ? 'Allowed.' : 'Refused.'}</strong> {reason}
          <div className="small">
            Role: {role}. Groups: {groups.join(', ') || 'none'}.
          </div>
        </Callout>
      )}
    </Loaded>
  );
}

function Question({ users, actions }: { users: string[]; actions: AccessAction[] }) {
  const [url, change] = useUrlState({ user: '', action: 'media.load', queue: '' });
  const queues = (useQueues().data ?? []).map(({ name }) => name);
  const user = oneOf(users, url.user);
  const { name, summary, scope } = actions.find(({ name }) => name === url.action) ?? actions[0]!;
  const queue = scope === 'queue' ? oneOf(['', ...queues], url.queue) : '';
  return (
    <div className="card-body stack access-check">
      <div className="fields">
        <Choice
          label="May the user"
          options={users}
          value={user}
          onChange={(user) => change({ user })}
        />
        <Choice
          label="Do this"
          options={actions.map(({ name }) => name)}
          value={name}
          onChange={(action) => change({ action })}
        />
        {scope === 'queue' && (
          <Choice
            label="On"
            options={[{ value: '', label: 'every queue' }, ...queues]}
            value={queue}
            onChange={(queue) => change({ queue })}
          />
        )}
      </div>
      <p className="muted">{summary}.</p>
      <Answer user={user} action={name} queue={queue} />
    </div>
  );
}

/** Asks the server what it would decide, and why. */
export function Check() {
  const users = [...(useUsers().data ?? []).map(({ name }) => name), 'administrator'];
  return (
    <Loaded from={useActions()}>{(actions) => <Question users={users} actions={actions} />}</Loaded>
  );
}
