import { matchesGlob } from '#base';
import { MAINTENANCE_TASKS, type Codec } from '#codec';
import type { MessageFilter } from '#contract';
import { UsageError } from '../../process/usage-error.js';

/** A mistyped kind or category would show nothing, which looks just like a quiet bus. */
export function checkKinds(codec: Codec, filter: MessageFilter): void {
  const signals = codec.findKind('status')!.fields.find(({ name }) => name === 'signal')!.oneOf!;
  const details = [
    ...signals.map((signal) => `status.${signal}`),
    ...MAINTENANCE_TASKS.map((task) => `maintenance.${task}`),
  ];
  const known = {
    kind: codec.kinds.map(({ name }) => name),
    category: [...new Set(codec.kinds.map(({ category }) => category))],
  };
  for (const flag of ['kind', 'category'] as const) {
    const names = [...known[flag], ...(flag === 'kind' ? details : [])];
    const stray = filter[flag]?.find((given) => !names.some((name) => matchesGlob(given, name)));
    if (stray !== undefined)
      throw new UsageError(`--${flag} "${stray}" fits none of ${known[flag].join(', ')}.`);
  }
}
