/** Halves an interval `steps` times around the value at which `isBelow` turns false. */
export function bisect(
  isBelow: (x: number) => boolean,
  low: number,
  high: number,
  steps: number,
): { low: number; high: number } {
  for (let i = 0; i < steps; i++) {
    const middle = (low + high) / 2;
    if (isBelow(middle)) low = middle;
    else high = middle;
  }
  return { low, high };
}
