import fc from 'fast-check';
import { tabulate } from '../../src/signal/samples.js';

/** B(θ) = Σ cosine·cos(order·θ) + sine·sin(order·θ), with a component for each axis. */
type Series = { order: number; cosine: number[]; sine: number[] }[];

export const between = (min: number, max: number) =>
  fc.integer({ min: 0, max: 1000 }).map((step) => min + ((max - min) * step) / 1000);

/** On two or three axes, with a fundamental of 0.2 T or more and up to three harmonics. */
export const anyLocus: fc.Arbitrary<Series> = fc.integer({ min: 2, max: 3 }).chain((axes) => {
  const vector = (size: number) =>
    fc.array(between(-size, size), { minLength: axes, maxLength: axes });
  const fundamental = fc
    .record({ order: fc.constant(1), cosine: vector(0.7), sine: vector(0.7) })
    .filter(({ cosine }) => Math.hypot(...cosine) > 0.2);
  const harmonics = fc.uniqueArray(
    fc.record({ order: fc.integer({ min: 2, max: 11 }), cosine: vector(0.1), sine: vector(0.1) }),
    { maxLength: 3, selector: ({ order }) => order },
  );
  return fc.tuple(fundamental, harmonics).map(([first, rest]) => [first, ...rest]);
});

export function sampled(locus: Series, steps: number, shiftRad = 0): Float64Array[] {
  return locus[0].cosine.map((_, axis) =>
    tabulate(steps, (step) =>
      locus.reduce((sum, { order, cosine, sine }) => {
        const angle = order * ((2 * Math.PI * step) / steps + shiftRad);
        return sum + cosine[axis] * Math.cos(angle) + sine[axis] * Math.sin(angle);
      }, 0),
    ),
  );
}

/** Turned about z, then x, then z again. The result has three axes. */
export function turned(bT: readonly Float64Array[], anglesRad: readonly number[]): Float64Array[] {
  const axes = [bT[0], bT[1], bT.at(2) ?? bT[0].map(() => 0)];
  anglesRad.forEach((angle, turn) => {
    const [i, k] = turn % 2 === 0 ? [0, 1] : [1, 2];
    const [a, b, cos, sin] = [axes[i], axes[k], Math.cos(angle), Math.sin(angle)];
    axes[i] = a.map((value, step) => cos * value - sin * b[step]);
    axes[k] = a.map((value, step) => sin * value + cos * b[step]);
  });
  return axes;
}
