export const OTHER = '(other)';

/**
 * Anyone on the bus can make up names, and each would be a series that Prometheus keeps. So the first
 * names seen keep their own label for as long as the node runs, and all later ones share one.
 */
export function labelPool(size: number): (name: string) => string {
  const admitted = new Set<string>();
  return (name) => {
    if (admitted.size < size) admitted.add(name);
    return admitted.has(name) ? name : OTHER;
  };
}
