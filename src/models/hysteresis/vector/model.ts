import { MeasurementError } from '../../../errors.js';

export type Vector = readonly [x: number, y: number];

/** An isotropic, rate-independent law in the sheet's plane. Try B or H, then accept the B. */
export interface VectorModel {
  fieldAt(bT: Vector): Vector;
  fluxDensityAt(hAPerM: Vector): Vector;
  moveTo(bT: Vector): void;
}

const MAX_ITERATIONS = 80;

/**
 * The input at which `map` gives `goal`, by one bracketed search along the goal within another
 * across it. Newton's method stalls on the kinks that every hysteron adds. `scale` is a small input.
 */
export function invert(
  map: (input: Vector) => Vector,
  goal: Vector,
  guess: Vector,
  scale: number,
): Vector {
  const size = Math.hypot(...goal);
  const [cos, sin] = size > 0 ? [goal[0] / size, goal[1] / size] : [1, 0];
  const turned = ([x, y]: Vector, sense: number): Vector => [
    cos * x - sense * sin * y,
    sense * sin * x + cos * y,
  ];
  const outputAt = (input: Vector): Vector => turned(map(turned(input, 1)), -1);
  const [firstAlong, firstAcross] = turned(guess, -1);
  const step = scale + 0.01 * Math.hypot(...guess);
  const least =
    Math.hypot(...map([guess[0] + scale, guess[1]])) +
    Math.hypot(...map([guess[0] - scale, guess[1]]));
  const tolerance = 1e-7 * (size + least);
  let along = firstAlong;
  const acrossMissAt = (across: number): number => {
    along = rootOf((value) => outputAt([value, across])[0] - size, along, step, tolerance / 10);
    return outputAt([along, across])[1];
  };
  const across = rootOf(acrossMissAt, firstAcross, step, tolerance);
  if (!(Math.abs(acrossMissAt(across)) < 1e4 * tolerance)) {
    throw new MeasurementError(
      'The vector model cannot follow this locus. Try vector-play, or a lower peak.',
    );
  }
  return turned([along, across], 1);
}

/** Of a function that rises on the whole: the Illinois method, after widening to a bracket. */
function rootOf(
  missAt: (x: number) => number,
  guess: number,
  firstStep: number,
  tolerance: number,
): number {
  let [b, missB] = [guess, missAt(guess)];
  let [a, missA] = [b, missB];
  let step = firstStep;
  for (let iteration = 0; iteration < MAX_ITERATIONS && Math.abs(missB) > tolerance; iteration++) {
    const isBracketed = missA * missB < 0;
    const next = isBracketed
      ? b - (missB * (b - a)) / (missB - missA)
      : b - Math.sign(missB) * step;
    const miss = missAt(next);
    if (isBracketed && miss * missB > 0) missA /= 2;
    else [a, missA] = [b, missB];
    [b, missB] = [next, miss];
    step *= 3;
  }
  return b;
}
