import type { ReactNode } from 'react';
import { NIL_GUID, type Codec, type FieldType, type MessageJson } from '#codec';
import { formatUtc } from '../../format/time.js';
import { LongText } from '../../ui/LongText.js';
import { Facts } from '../../ui/Stats.js';

const FILETIME_OF_1970_MS = 11_644_473_600_000;

function valueOf(name: string, value: unknown, type?: FieldType): ReactNode {
  if (value === '' || value === NIL_GUID) return <span className="muted">none</span>;
  const text = typeof value === 'string' ? value : JSON.stringify(value);
  return (
    <div className="mono">
      <LongText name={name} text={text} />
      {type === 'filetime' && text !== '0' && (
        <span className="muted">
          {` ${formatUtc(Number(BigInt(text) / 10_000n) - FILETIME_OF_1970_MS)}`}
        </span>
      )}
    </div>
  );
}

export function Fields({ codec, message }: { codec: Codec; message: MessageJson }) {
  const known = codec.findKind(message.kind)?.fields ?? [];
  const { row, ...rest } = message;
  const facts = Object.entries({ ...rest, ...(row as object) }).map(([name, value]) => [
    name,
    valueOf(name, value, known.find((field) => field.name === name)?.type),
  ]);
  return (
    <div className="small">
      <Facts facts={Object.fromEntries(facts) as Record<string, ReactNode>} />
    </div>
  );
}
