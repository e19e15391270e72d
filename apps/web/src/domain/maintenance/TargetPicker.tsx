import { useId, useState, type ReactNode } from 'react';
import { plural } from '#base';
import { useInvestigations, useSomeMedia } from '../../queries/media.js';
import { StateBadge } from '../../ui/Badge.js';
import { shortGuid } from '../../ui/Guid.js';
import { SearchBox } from '../../ui/SearchBox.js';
import { Segments } from '../../ui/Segments.js';
import { Loaded } from '../../ui/States.js';
import { useHeldRows } from '../../ui/table/held-rows.js';
import { mediaName } from '../media/MediaLink.js';

export interface Target {
  kind: 'media' | 'investigation';
  id: string;
  name: string;
}

interface Props {
  value?: Target;
  onChange: (target: Target) => void;
}

const MOST = 50;
const GUID = /^\{?([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})\}?$/;

type Choice = Target & { aside?: ReactNode };

function Choices({ choices, value, onChange }: Props & { choices: Choice[] }) {
  const group = useId();
  const { rows, hold } = useHeldRows(choices, ({ id }) => id);
  if (rows.length === 0)
    return <p className="state muted">Nothing matches. A GUID can be pasted too.</p>;
  return (
    <div {...hold}>
      {rows.map(({ aside, ...target }) => (
        <label key={target.id} className="option">
          <input
            type="radio"
            name={group}
            checked={value?.id === target.id}
            onChange={() => onChange(target)}
          />
          <span className="grow clip">{target.name}</span>
          <code className="muted">{shortGuid(target.id)}</code>
          {aside}
        </label>
      ))}
      {rows.length >= MOST && <p className="state muted">Search to find the others.</p>}
    </div>
  );
}

export function TargetPicker({
  investigationsToo,
  ...props
}: Props & { investigationsToo: boolean }) {
  const [kind, setKind] = useState<Target['kind']>('media');
  const [typed, setTyped] = useState('');
  const pasted = GUID.exec(typed.trim().toLowerCase())?.[1];
  const search = pasted ?? typed.trim().toLowerCase();
  const media = useSomeMedia({ search, limit: MOST });
  const investigations = useInvestigations();

  const known: Choice[] =
    kind === 'media'
      ? (media.data?.items ?? []).map(({ id, name, state, paused }) => ({
          kind,
          id,
          name: mediaName(id, name),
          aside: <StateBadge state={paused ? 'paused' : state} />,
        }))
      : (investigations.data ?? [])
          .filter(({ id, name }) => id === search || name.toLowerCase().includes(search))
          .slice(0, MOST)
          .map(({ id, name, media }) => ({
            kind,
            id,
            name,
            aside: plural(media, 'media', 'media'),
          }));
  // On another site's bus, a media may have been loaded before Les ever listened.
  const choices =
    pasted && known.length === 0
      ? [{ kind, id: pasted, name: pasted, aside: 'not known to Les' }]
      : known;

  return (
    <div className="stack tight">
      <div className="row wraps">
        <SearchBox
          label={kind === 'media' ? 'Find a media' : 'Find an investigation'}
          value={typed}
          onChange={setTyped}
        />
        {investigationsToo && (
          <Segments
            label="Import into"
            value={kind}
            onChange={setKind}
            options={[
              { value: 'media', label: 'Media' },
              { value: 'investigation', label: 'Investigation' },
            ]}
          />
        )}
      </div>
      <div className="options" role="radiogroup" aria-label="Target">
        <Loaded<unknown> from={kind === 'media' ? media : investigations}>
          {() => <Choices choices={choices} {...props} />}
        </Loaded>
      </div>
    </div>
  );
}
