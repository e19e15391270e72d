import { useId, useState } from 'react';
import type { Media } from '#contract';
import { act } from '../../api/act.js';
import { mediaName } from '../../domain/media/MediaLink.js';
import { useInvestigations } from '../../queries/media.js';
import { Confirm } from '../../ui/Dialog.js';
import { Field } from '../../ui/Field.js';

export function RenameDialog({ media: { id, name: current, investigationId } }: { media: Media }) {
  const [name, setName] = useState(current === id ? '' : current);
  // Undefined until it is edited, so that a list which is slow to come cannot move the media.
  const [typed, setTyped] = useState<string>();
  const known = useInvestigations().data ?? [];
  const present = known.find((each) => each.id === investigationId)?.name;
  const listId = useId();

  async function run(): Promise<string> {
    const investigation = typed?.trim();
    const moves = investigation !== undefined && investigation !== present;
    const place = investigation ? { investigation } : { investigationId: null };
    const body = { name: name.trim() || current, ...(moves && place) };
    const saved = await act('renameMedia', { params: { id }, body });
    if (!moves) return `The media is now called ${saved.name}.`;
    return `${mediaName(id, saved.name)} is now in ${investigation || 'no investigation'}.`;
  }
  return (
    <Confirm
      title={`Rename or move ${mediaName(id, current)}`}
      verb="Save"
      needs="renameMedia"
      run={run}
    >
      <Field
        label="Name"
        required={current !== id}
        maxLength={200}
        value={name}
        onChange={(event) => setName(event.target.value)}
      />
      <Field
        label="Investigation"
        maxLength={200}
        list={listId}
        hint="A new name makes one. Leave it empty for none."
        value={typed ?? present ?? ''}
        onChange={(event) => setTyped(event.target.value)}
      />
      <datalist id={listId}>
        {known.map((each) => (
          <option key={each.id} value={each.name} />
        ))}
      </datalist>
    </Confirm>
  );
}
