import { Route } from 'lucide-react';
import { useState } from 'react';
import type { BusRoute } from '#contract';
import { act } from '../../../api/act.js';
import { useFileTypes, useRoutes } from '../../../queries/routing.js';
import { Confirm } from '../../../ui/Dialog.js';
import { Field } from '../../../ui/Field.js';
import { RemoveButton } from '../../../ui/RemoveButton.js';
import { EditableList } from '../../../ui/table/EditableList.js';
import { exported, type Column } from '../../../ui/table/columns.js';
import { EditButton } from '../controls/EditButton.js';
import { QueueLink } from '../controls/QueueLink.js';
import { QueueField, SelectorField } from '../controls/fields.js';

const nameOf = ({ fileType, queue }: BusRoute) => `the route of type ${fileType} to ${queue}`;

function RouteDialog({ route }: { route?: BusRoute }) {
  const types = useFileTypes().data ?? [];
  const [type, setType] = useState(String(route?.fileType ?? ''));
  const [routeId, setRouteId] = useState(String(route?.routeId ?? 0));
  const [queue, setQueue] = useState(route?.queue ?? '');
  const [selector, setSelector] = useState(route?.selector ?? '');

  async function run(): Promise<string> {
    const given = type.trim();
    const fileType = /^\d+$/.test(given)
      ? Number(given)
      : types.find(({ name }) => name === given)?.number;
    if (fileType === undefined)
      throw new Error(`No type is named “${given}”. Pick one, or give its number.`);
    const params = { routeId: Number(routeId), fileType, queue };
    await act('saveRoute', { params, body: { selector: selector.trim() || null } });
    return `Type ${fileType} goes to ${queue}.`;
  }

  return (
    <Confirm
      title={route ? `Edit ${nameOf(route)}` : 'Add a route'}
      verb="Save"
      needs="saveRoute"
      run={run}
    >
      {!route && (
        <>
          <div className="fields">
            <Field
              label="Type"
              hint="Its name or its number"
              required
              list="file-types"
              value={type}
              onChange={(event) => setType(event.target.value)}
            />
            <Field
              label="Load configuration"
              hint="The route_id"
              required
              type="number"
              min={0}
              value={routeId}
              onChange={(event) => setRouteId(event.target.value)}
            />
          </div>
          <datalist id="file-types">
            {types.map(({ name, number }) => (
              <option key={name} value={name} label={String(number)} />
            ))}
          </datalist>
          <QueueField label="To the queue" value={queue} onChange={setQueue} />
        </>
      )}
      <SelectorField value={selector} onChange={setSelector} />
    </Confirm>
  );
}

const COLUMNS: Column<BusRoute>[] = [
  {
    title: 'Type',
    width: 9,
    value: ({ fileType }) => fileType,
    cell: ({ fileType, typeName }) => (
      <span className="clip">
        {typeName} <span className="muted figure">{fileType}</span>
      </span>
    ),
  },
  exported('Type name', ({ typeName }) => typeName),
  {
    title: 'Queue',
    width: 6,
    grows: true,
    value: ({ queue }) => queue,
    cell: ({ queue }) => <QueueLink queue={queue} />,
  },
  { title: 'Only where', width: 12, grows: true, drop: 1, value: ({ selector }) => selector },
  {
    title: 'Declared by',
    width: 9,
    drop: 2,
    value: ({ etl, readOnly }) => (readOnly ? 'Names database' : etl),
  },
  { title: 'Configuration', width: 7.5, drop: 3, numeric: true, value: ({ routeId }) => routeId },
  {
    title: 'Actions',
    head: null,
    width: 5.75,
    cell: (route) =>
      !route.readOnly && (
        <div className="row">
          <EditButton
            what={nameOf(route)}
            needs="saveRoute"
            dialog={<RouteDialog route={route} />}
          />
          {route.etl === null && (
            <RemoveButton
              what={nameOf(route)}
              needs="removeRoute"
              run={() => act('removeRoute', { params: route })}
            >
              The queue and its messages stay.
            </RemoveButton>
          )}
        </div>
      ),
  },
];

export function Routes() {
  return (
    <EditableList
      noun="route"
      from={useRoutes()}
      columns={COLUMNS}
      rowKey={({ routeId, fileType, queue }) => `${routeId} ${fileType} ${queue}`}
      icon={Route}
      add={{ needs: 'saveRoute', dialog: <RouteDialog /> }}
    >
      A route sends each message of one type to a queue. An ETL adds its own when it starts.
    </EditableList>
  );
}
