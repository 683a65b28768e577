/**
 * The value between samples, from the cubic through the four nearest (Lagrange). Beside a
 * switching edge, where a cubic overshoots, it is on the straight line.
 */
export function cubicAt(values: Float64Array, position: number): number {
  const i = Math.max(1, Math.min(values.length - 3, Math.floor(position)));
  const x = position - i;
  const before = values[i - 1];
  const left = values[i];
  const right = values[i + 1];
  const after = values[i + 2];
  const travel = Math.abs(left - before) + Math.abs(right - left) + Math.abs(after - right);
  const isEdge = Math.abs(after - before - 3 * (right - left)) > 0.7 * travel;
  if (isEdge && x >= 0 && x <= 1) return left + x * (right - left);
  const outer = (x + 1) * after - (x - 2) * before;
  const inner = (x - 1) * left - x * right;
  return (x * (x - 1) * outer) / 6 + ((x + 1) * (x - 2) * inner) / 2;
}
