import { Copy } from 'lucide-react';
import { useMemo, useState, type ReactNode } from 'react';
import { CodecError, type Codec } from '#codec';
import { Button } from '../../ui/Button.js';
import { Callout } from '../../ui/Callout.js';
import { copy } from '../../ui/clipboard.js';
import { RowColumns } from '../../ui/LongText.js';
import { Segments } from '../../ui/Segments.js';
import { Loaded } from '../../ui/States.js';
import { Fields } from './Fields.js';
import { formsOf, type Form, type GivenForms } from './forms.js';
import { Hex } from './Hex.js';
import './message.css';
import { useSiteCodec } from './site-codec.js';

const VIEWS = [
  { value: 'fields', label: 'Fields' },
  { value: 'row', label: 'Row' },
  { value: 'hex', label: 'Hex' },
] as const;

function shown<T>(form: Form<T>, failure: string, show: (form: T) => ReactNode): ReactNode {
  if (!(form instanceof CodecError)) return show(form);
  return (
    <Callout tone="warning">
      {failure}: {form.message}.
    </Callout>
  );
}

function Forms({ codec, message, row, bytes, statusQueue }: GivenForms & { codec: Codec }) {
  const [view, setView] = useState<(typeof VIEWS)[number]['value']>('fields');
  const forms = useMemo(
    () => formsOf(codec, { message, row, bytes, statusQueue }),
    [codec, message, row, bytes, statusQueue],
  );
  const json = forms.fields instanceof CodecError ? forms.row : forms.fields;
  return (
    <div className="stack">
      <div className="row spread wraps">
        <Segments label="Show the message as" options={VIEWS} value={view} onChange={setView} />
        <Button compact icon={Copy} onClick={() => void copy(JSON.stringify(json))}>
          Copy as JSON
        </Button>
      </div>
      {view === 'fields' &&
        shown(forms.fields, 'This row cannot be read', (fields) => (
          <Fields codec={codec} message={fields} />
        ))}
      {view === 'row' &&
        shown(forms.row, 'It cannot be a row', (columns) => <RowColumns row={{ ...columns }} />)}
      {view === 'hex' &&
        shown(forms.bytes, 'It does not fit the 440-byte structure', (frame) => (
          <Hex bytes={frame} order={codec.guidOrder} />
        ))}
      {view === 'row' && !row && <p className="muted small">Rebuilt from the message’s fields.</p>}
    </div>
  );
}

/** One message as its fields, its row and annotated hex. Give it a `row`, a `message`, or both. */
export function MessageView(given: GivenForms) {
  return <Loaded from={useSiteCodec()}>{(codec) => <Forms codec={codec} {...given} />}</Loaded>;
}
