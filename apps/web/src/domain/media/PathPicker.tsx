import { ChevronRight, CornerLeftUp, File, Folder } from 'lucide-react';
import { useState } from 'react';
import { unquoted } from '#base';
import { NO_MEDIA_FOLDERS } from '#contract';
import { useFolder } from '../../queries/folders.js';
import { Button } from '../../ui/Button.js';
import { Field } from '../../ui/Field.js';
import { Loaded } from '../../ui/States.js';

interface Props {
  label: string;
  value: string;
  onChange: (path: string) => void;
}

/** A path on the machine that runs Les, typed or found by browsing. */
export function PathPicker({ label, value, onChange }: Props) {
  const [shown, setShown] = useState<string>();
  const folder = useFolder(shown);

  function open(path: string | undefined): void {
    setShown(path);
    onChange(path ?? '');
  }

  return (
    <div className="stack tight">
      <Field
        label={label}
        placeholder="Type a path on the server, or browse below"
        required
        value={value}
        onChange={(event) => onChange(unquoted(event.target.value))}
      />
      <div className="row">
        <Button
          compact
          icon={CornerLeftUp}
          disabledReason={shown === undefined ? 'This is the top.' : undefined}
          onClick={() => open(folder.data?.parent ?? undefined)}
        >
          Up
        </Button>
        <span className="grow clip muted small">{shown ?? 'Places'}</span>
        {value !== '' &&
          value !== shown &&
          !folder.data?.entries.some(({ path }) => path === value) && (
            <Button compact onClick={() => setShown(value)}>
              Look inside
            </Button>
          )}
      </div>
      <div className="options" role="group" aria-label="Folders and files" key={folder.data?.path}>
        <Loaded from={folder}>
          {({ path: listed, entries, cut }) => (
            <>
              {entries.map(({ name, path, kind }) => (
                <button
                  key={path}
                  type="button"
                  className="option"
                  aria-pressed={kind === 'file' ? path === value : undefined}
                  onClick={(event) => {
                    // A double click would open whatever took this entry's place.
                    if (event.detail > 1) return;
                    if (kind === 'folder') open(path);
                    else onChange(path);
                  }}
                >
                  {kind === 'folder' ? <Folder /> : <File />}
                  <span className="grow clip">{name}</span>
                  {kind === 'folder' && <ChevronRight />}
                </button>
              ))}
              {entries.length === 0 && (
                <p className="state muted">
                  {listed === null ? NO_MEDIA_FOLDERS : 'There is nothing here.'}
                </p>
              )}
              {cut && (
                <p className="state muted">There is more than can be listed. Type the path.</p>
              )}
            </>
          )}
        </Loaded>
      </div>
    </div>
  );
}
