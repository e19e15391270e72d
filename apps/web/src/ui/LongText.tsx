import { Download } from 'lucide-react';
import { saveFile } from '../api/download.js';
import { formatCount } from '../format/numbers.js';
import { cut } from '../format/text.js';
import { Button } from './Button.js';

const SHOWN = 400;

/** A value of any length: its start, and the whole of it as a download. */
export function LongText({ name, text }: { name: string; text: string }) {
  if (text.length <= SHOWN)
    return (
      <span className="wrap" data-lines>
        {text}
      </span>
    );
  return (
    <div className="stack tight">
      <span className="wrap" data-lines>
        {cut(text, SHOWN)}
      </span>
      <div>
        <Button compact icon={Download} onClick={() => saveFile(new Blob([text]), `${name}.txt`)}>
          Download all {formatCount(text.length)} characters
        </Button>
      </div>
    </div>
  );
}

/** The columns of a queue row. */
export function RowColumns({ row }: { row: Record<string, unknown> }) {
  return (
    <dl className="facts small">
      {Object.entries(row).flatMap(([name, value]) => [
        <dt key={name}>{name}</dt>,
        <dd key={`${name}:`} className="mono">
          <LongText name={name} text={typeof value === 'string' ? value : JSON.stringify(value)} />
        </dd>,
      ])}
    </dl>
  );
}
