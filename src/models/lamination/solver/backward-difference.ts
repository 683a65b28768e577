/** One step of the second-order backward difference: y = rest + spanS·ẏ at the step's end. */
export interface TimeStep {
  stepS: number;
  spanS: number;
  /** rest = y + carry·(y − earlier y) */
  carry: number;
}

/** A step that grows more than this would amplify the error of the one before. */
const MAX_GROWTH = 4;

/** With no earlier step to build on, the step is of first order. */
export function timeStepOf(stepS: number, earlierStepS = Infinity): TimeStep {
  const growth = stepS > MAX_GROWTH * earlierStepS ? 0 : stepS / earlierStepS;
  return {
    stepS,
    spanS: (stepS * (1 + growth)) / (1 + 2 * growth),
    carry: (growth * growth) / (1 + 2 * growth),
  };
}
