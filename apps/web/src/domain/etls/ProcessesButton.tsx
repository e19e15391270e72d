import { useState } from 'react';
import { plural } from '#base';
import type { EtlProcesses, RegisteredEtl } from '#contract';
import { act } from '../../api/act.js';
import { call } from '../../api/client.js';
import { Button, type ButtonProps } from '../../ui/Button.js';
import { Confirm } from '../../ui/Dialog.js';
import { Field } from '../../ui/Field.js';
import { openDialog } from '../../ui/dialogs.js';
import { CommandDialog } from './CommandDialog.js';

function CountDialog({ etl, suggested }: { etl: EtlProcesses; suggested: number }) {
  const { name, queue, count, most } = etl;
  const [typed, setTyped] = useState(String(suggested));
  async function run(): Promise<string> {
    const body = { count: Number(typed) };
    await act('setProcesses', { params: { name }, query: { queue }, body });
    return `Les runs ${plural(body.count, 'process', 'processes')} of ${name}.`;
  }
  return (
    <Confirm title={`Processes of ${name}`} verb="Set" needs="setProcesses" on={queue} run={run}>
      <Field
        label="Number of processes"
        hint={`Now ${count}, with room for ${most}. The number is kept when Les restarts.`}
        type="number"
        required
        min={0}
        value={typed}
        onFocus={(event) => event.target.select()}
        onChange={(event) => setTyped(event.target.value)}
      />
      <p className="muted">
        A process that is stopped finishes its file or gives it back. With none, loads wait for this
        ETL.
      </p>
    </Confirm>
  );
}

interface Props extends ButtonProps {
  etl: RegisteredEtl;
  /** Suggest one more process than there is. */
  more?: boolean;
}

/** Sets the count of an ETL that `les up` runs. For any other, it says how to start a process. */
export function ProcessesButton({ etl: { name, queue, processes }, more, ...look }: Props) {
  async function run(): Promise<void> {
    const etl = await call('getProcesses', { params: { name }, query: { queue } });
    openDialog(
      etl.count === null ? (
        <CommandDialog etl={etl} />
      ) : (
        <CountDialog etl={etl} suggested={etl.count + (more ? 1 : 0)} />
      ),
    );
  }
  const needs = processes === null ? 'getProcesses' : 'setProcesses';
  return <Button compact needs={needs} on={queue} run={run} {...look} />;
}
