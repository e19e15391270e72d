import { Split, TriangleAlert } from 'lucide-react';
import { useState } from 'react';
import type { Bridge } from '#contract';
import { act } from '../../../api/act.js';
import { useBridges, useBuses } from '../../../queries/routing.js';
import { Badge } from '../../../ui/Badge.js';
import { Choice } from '../../../ui/Choice.js';
import { Confirm } from '../../../ui/Dialog.js';
import { Field } from '../../../ui/Field.js';
import { RemoveButton } from '../../../ui/RemoveButton.js';
import { exported, type Column } from '../../../ui/table/columns.js';
import { EditableList } from '../../../ui/table/EditableList.js';
import { EditButton } from '../controls/EditButton.js';
import { QueueField, SelectorField } from '../controls/fields.js';
import { QueueLink } from '../controls/QueueLink.js';

function BridgeDialog({ bridge }: { bridge?: Bridge }) {
  const buses = (useBuses().data ?? []).map(({ name }) => name);
  const [name, setName] = useState(bridge?.name ?? '');
  const [source, setSource] = useState(bridge?.source ?? '');
  const [target, setTarget] = useState(bridge?.target ?? '');
  const [bus, setBus] = useState(bridge?.bus ?? '');
  const [selector, setSelector] = useState(bridge?.selector ?? '');
  const taken = useBridges().data?.some((other) => !bridge && other.name === name);

  async function run(): Promise<string> {
    const body = { source, target, bus: bus || null, selector: selector.trim() || null };
    await act('saveBridge', { params: { name }, body });
    return `What is sent to ${source} is copied to ${target}.`;
  }

  return (
    <Confirm
      title={bridge ? `Edit the bridge ${name}` : 'Add a bridge'}
      verb="Save"
      needs="saveBridge"
      disabledReason={taken ? 'Another bridge has this name.' : undefined}
      run={run}
    >
      {!bridge && (
        <Field
          label="Name"
          required
          maxLength={56}
          value={name}
          onChange={(event) => setName(event.target.value)}
        />
      )}
      <div className="fields">
        <QueueField label="From the queue" value={source} onChange={setSource} />
        <QueueField label="To the queue" value={target} onChange={setTarget} />
      </div>
      {buses.length > 0 && (
        <Choice
          label="Which is on"
          options={[{ value: '', label: 'This bus' }, ...buses]}
          value={bus}
          onChange={setBus}
        />
      )}
      <SelectorField value={selector} onChange={setSelector} />
    </Confirm>
  );
}

const COLUMNS: Column<Bridge>[] = [
  {
    title: 'Bridge',
    width: 7,
    grows: true,
    value: ({ name }) => name,
    cell: ({ name, trouble }) => (
      <div className="row">
        <span className="name clip">{name}</span>
        {trouble && (
          <Badge tone="warning" icon={TriangleAlert} title={trouble}>
            Not delivering
          </Badge>
        )}
      </div>
    ),
  },
  {
    title: 'From',
    width: 9,
    drop: 1,
    value: ({ source }) => source,
    cell: ({ source }) => <QueueLink queue={source} />,
  },
  {
    title: 'To',
    width: 8,
    grows: true,
    value: ({ target, bus }) => (bus ? `${target}, on ${bus}` : target),
  },
  { title: 'Only where', width: 12, grows: true, drop: 2, value: ({ selector }) => selector },
  exported('Trouble', ({ trouble }) => trouble),
  {
    title: 'Actions',
    head: null,
    width: 5.75,
    cell: (bridge) => (
      <div className="row end">
        <EditButton
          what={`the bridge ${bridge.name}`}
          needs="saveBridge"
          dialog={<BridgeDialog bridge={bridge} />}
        />
        <RemoveButton
          what={`the bridge ${bridge.name}`}
          needs="removeBridge"
          run={() => act('removeBridge', { params: { name: bridge.name } })}
        >
          Nothing more is copied from {bridge.source} to {bridge.target}.
        </RemoveButton>
      </div>
    ),
  },
];

export function Bridges() {
  return (
    <EditableList
      noun="bridge"
      from={useBridges()}
      columns={COLUMNS}
      rowKey={({ name }) => name}
      icon={Split}
      add={{ needs: 'saveBridge', dialog: <BridgeDialog /> }}
    >
      A bridge copies what is sent to one queue into another, on this bus or a second one.
    </EditableList>
  );
}
