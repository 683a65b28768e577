/** The value between samples, from the cubic through the four nearest (Lagrange). */
export function cubicAt(values: Float64Array, position: number): number {
  const i = Math.max(1, Math.min(values.length - 3, Math.floor(position)));
  const x = position - i;
  const outer = (x + 1) * values[i + 2] - (x - 2) * values[i - 1];
  const inner = (x - 1) * values[i] - x * values[i + 1];
  return (x * (x - 1) * outer) / 6 + ((x + 1) * (x - 2) * inner) / 2;
}
