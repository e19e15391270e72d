import type { Codec } from '#codec';
import type { MessageFilter } from '#contract';
import { useQueues } from '../../queries/queues.js';
import { SearchBox } from '../../ui/SearchBox.js';
import { useUrlState } from '../../ui/url-state.js';

const NO_FILTER = { queue: '', kind: '', category: '', media: '', etl: '' };

export function useMessageFilter(): { filter: MessageFilter; isSet: boolean; clear: () => void } {
  const [url, change] = useUrlState(NO_FILTER);
  const given = Object.entries(url).filter(([, value]) => value.trim() !== '');
  // What is typed is looked for anywhere in a name, unless it has wildcards of its own.
  const pattern = (name: string, value: string) =>
    (name === 'media' || name === 'etl') && !/[*?]/.test(value)
      ? `*${value.trim().slice(0, 198)}*`
      : value;
  return {
    filter: Object.fromEntries(given.map(([name, value]) => [name, [pattern(name, value)]])),
    isSet: given.length > 0,
    clear: () => change(NO_FILTER),
  };
}

function Choice(props: { name: 'queue' | 'kind' | 'category'; label: string; options: string[] }) {
  const { name, label, options } = props;
  const [{ [name]: value }, change] = useUrlState(NO_FILTER);
  return (
    <select
      className="input"
      aria-label={label}
      value={value}
      onChange={(event) => change({ [name]: event.target.value })}
    >
      <option value="">Any {name}</option>
      {/* An address may hold a pattern that is not on offer. */}
      {[...new Set([...options, value])].filter(Boolean).map((option) => (
        <option key={option}>{option}</option>
      ))}
    </select>
  );
}

function kindsOf(codec: Codec): string[] {
  return codec.kinds.flatMap(({ name, fields }) => [
    name,
    ...(fields.find((field) => field.name === 'signal')?.oneOf ?? []).map(
      (one) => `${name}.${one}`,
    ),
  ]);
}

export function Filters({ codec }: { codec: Codec }) {
  const [url, change] = useUrlState(NO_FILTER);
  const queues = useQueues().data ?? [];
  return (
    <div className="message-filters">
      <Choice name="queue" label="Queue" options={queues.map(({ name }) => name)} />
      <Choice name="kind" label="Kind" options={kindsOf(codec)} />
      <Choice
        name="category"
        label="Category"
        options={codec.kinds.map(({ category }) => category)}
      />
      <SearchBox label="Media" value={url.media} onChange={(media) => change({ media })} />
      <SearchBox label="ETL" value={url.etl} onChange={(etl) => change({ etl })} />
    </div>
  );
}
