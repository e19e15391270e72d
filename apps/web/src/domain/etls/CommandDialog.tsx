import { Copy } from 'lucide-react';
import { useState } from 'react';
import type { EtlProcesses } from '#contract';
import { useProcessesOf, useRegistry } from '../../queries/etls.js';
import { Button, ButtonLink } from '../../ui/Button.js';
import { copy } from '../../ui/clipboard.js';
import { Dialog } from '../../ui/Dialog.js';
import { Field } from '../../ui/Field.js';
import { withQuery } from '../../ui/url-state.js';
import './command-dialog.css';

function Command({ command }: { command: string }) {
  return (
    <>
      <p>Paste this on the machine that runs Les, once for each process:</p>
      <div className="code row start-command">
        <code className="grow">{command}</code>
        <Button
          variant="ghost"
          compact
          icon={Copy}
          label="Copy the command"
          onClick={() => void copy(command)}
        />
      </div>
      <p className="muted">
        It holds no password. On another machine, or as another user, set <code>PGPASSWORD</code>{' '}
        first, and check its host and folders.
      </p>
    </>
  );
}

function ModuleCommand({ etl }: { etl: EtlProcesses }) {
  const [path, setPath] = useState('');
  const { data, error } = useProcessesOf(etl, path.trim());
  return (
    <>
      <p>
        Les does not know where this ETL's program is. If it is a module, give its path to get a
        command. Otherwise start it as its maker describes.
      </p>
      <Field
        label="Path of its module"
        value={path}
        hint={error?.message}
        onChange={(event) => setPath(event.target.value)}
      />
      {path.trim() && data?.command && <Command command={data.command} />}
    </>
  );
}

const seeQueue = (queue: string) => (
  <ButtonLink to={withQuery('/queues', { queue })}>See the queue</ButtonLink>
);

/** For an ETL that Les does not run itself. */
export function CommandDialog({ etl }: { etl: EtlProcesses }) {
  // A Les that runs some ETLs is `les up`, which gives no commands.
  const underUp = useRegistry().data?.some(({ processes }) => processes !== null);
  return (
    <Dialog title={`Start a process of ${etl.name}`} footer={seeQueue(etl.queue)}>
      {etl.command !== null ? (
        <Command command={etl.command} />
      ) : underUp ? (
        <p>
          Les does not run this ETL. Start it as it was started before. To have Les run it, add its
          module to the setting <code>processes</code>, or its program to <code>commands</code>.
        </p>
      ) : (
        <ModuleCommand etl={etl} />
      )}
    </Dialog>
  );
}

export function UnknownEtlDialog({ queue }: { queue: string }) {
  return (
    <Dialog title={`Start an ETL for the queue ${queue}`} footer={seeQueue(queue)}>
      <p>
        No ETL is registered for this queue, so Les cannot say which program serves it. Start that
        program on any machine that reaches the bus, and the load goes on by itself.
      </p>
    </Dialog>
  );
}
