import { storable } from '#bus';
import type { Assumption } from '#contract';
import { ASSUMPTIONS, type AssumptionId } from './list.js';

export interface Sighting {
  assumption: AssumptionId;
  agrees: boolean;
  count: number;
  /** What was seen instead, in Les's own words: an anonymous report keeps it. */
  finding?: string | null;
  /** The only place for anything that was read from the bus. */
  example?: string | null;
}

export const agreeing = (assumption: AssumptionId, example: string, count = 1): Sighting => ({
  assumption,
  agrees: true,
  count,
  example,
});

export const disagreeing = (
  assumption: AssumptionId,
  finding: string,
  example: string,
): Sighting => ({ assumption, agrees: false, count: 1, finding, example });

/** At most one for and one against each assumption, with the latest example. */
export function summed(sightings: Sighting[]): Sighting[] {
  const sums = new Map<string, Sighting>();
  for (const sighting of sightings) {
    const key = `${sighting.assumption} ${sighting.agrees}`;
    sums.set(key, { ...sighting, count: sighting.count + (sums.get(key)?.count ?? 0) });
  }
  return [...sums.values()]
    .filter(({ count }) => count > 0)
    .map((sum) => ({ ...sum, example: sum.example && storable(sum.example, 300) }));
}

export function verdictsOf(sightings: Sighting[], anonymous: boolean): Assumption[] {
  const sums = summed(sightings);
  return Object.entries(ASSUMPTIONS).map(([id, { text, setting }]) => {
    const [pro, contra] = [true, false].map((agrees) =>
      sums.find((sum) => sum.assumption === id && sum.agrees === agrees),
    );
    return {
      id,
      verdict: contra ? 'disagrees' : pro ? 'agrees' : 'unseen',
      text: contra?.finding ? `${text} ${contra.finding}` : text,
      agreeing: pro?.count ?? 0,
      disagreeing: contra?.count ?? 0,
      example: anonymous ? null : ((contra ?? pro)?.example ?? null),
      setting,
    };
  });
}
