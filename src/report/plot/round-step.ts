/** The least of 1, 2, 5, 10… that is at least `size`. */
export function roundStep(size: number): number {
  const decade = 10 ** Math.floor(Math.log10(size));
  return decade * ([1, 2, 5].find((multiple) => multiple * decade >= size) ?? 10);
}
