import { useState } from 'react';
import type { Media } from '#contract';
import { act } from '../../api/act.js';
import { mediaName } from '../../domain/media/MediaLink.js';
import { Confirm } from '../../ui/Dialog.js';
import { Field } from '../../ui/Field.js';

export function RenameDialog({ media: { id, name: current } }: { media: Media }) {
  const [name, setName] = useState(current === id ? '' : current);
  async function run(): Promise<string> {
    const renamed = await act('renameMedia', { params: { id }, body: { name } });
    return `The media is now called ${renamed.name}.`;
  }
  return (
    <Confirm title={`Rename ${mediaName(id, current)}`} verb="Rename" needs="renameMedia" run={run}>
      <Field
        label="Name"
        required
        maxLength={200}
        value={name}
        onChange={(event) => setName(event.target.value)}
      />
    </Confirm>
  );
}
