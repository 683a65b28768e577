import type { Unknown } from '../least-squares.js';
import type { Parameters } from '../loss/model.js';

/** The hysteresis loss of one turn of a circular flux. It vanishes at zero and at saturation. */
interface HysteresisTerm {
  summary: string;
  equation: string;
  /** The parameter that multiplies the whole term. */
  size: string;
  /** Loss over frequency, against B over Bs from 0 to 1. */
  perTurn: (parameters: Parameters) => (share: number) => number;
  /** The fit searches two numbers within these bounds, where the term is positive and finite. */
  search: readonly [Omit<Unknown, 'start'>, Omit<Unknown, 'start'>];
  shapeOf: (first: number, second: number) => Parameters;
}

/** Zhu and Ramsden (1998), after the torque of a single-phase induction motor. */
const zhuRamsden: HysteresisTerm = {
  summary: "three-term circular loss, with Zhu and Ramsden's hysteresis term",
  equation:
    'W = a1·[g(1/s) − g(1/(2 − s))], g(x) = x/((a2 + x)² + a3²), s = 1 − (B/saturationT)·√(1 − 1/(a2² + a3²))',
  size: 'a1',
  perTurn: ({ a1, a2, a3 }) => {
    const reach = Math.sqrt(1 - 1 / (a2 ** 2 + a3 ** 2));
    const g = (x: number): number => x / ((a2 + x) ** 2 + a3 ** 2);
    return (share) => a1 * (g(1 / (1 - share * reach)) - g(1 / (1 + share * reach)));
  },
  // In polar form, a2² + a3² > 1 holds by itself.
  search: [
    { min: -4, max: 4 },
    { min: 0.01, max: 2.9 },
  ],
  shapeOf: (logExcess, angle) => {
    const radius = 1 + Math.exp(logExcess);
    return { a2: radius * Math.cos(angle), a3: radius * Math.sin(angle) };
  },
};

/** Sarker and others (2020), after the power of a three-phase induction motor. */
const sarker: HysteresisTerm = {
  summary: "three-term circular loss, with Sarker's hysteresis term",
  equation: 'W = b1·(1 − s)·s/((b2·s + 1)² + b3·s²), s = 1 − B/saturationT',
  size: 'b1',
  perTurn:
    ({ b1, b2, b3 }) =>
    (share) => {
      const slip = 1 - share;
      return (b1 * share * slip) / ((b2 * slip + 1) ** 2 + b3 * slip ** 2);
    },
  search: [
    { min: -2, max: 2 },
    { min: -2, max: 7 },
  ],
  shapeOf: (tilt, logB3) => ({ b2: Math.sinh(tilt) * Math.exp(logB3 / 2), b3: Math.exp(logB3) }),
};

/** Steinmetz's power of B, brought down to zero. Unlike the other two, it can start as steeply as a steel does. */
const fadingPower: HysteresisTerm = {
  summary: 'three-term circular loss, with a power of B that fades toward saturation',
  equation: 'W = c1·x^c2·(1 − x^c3), x = B/saturationT',
  size: 'c1',
  perTurn:
    ({ c1, c2, c3 }) =>
    (share) =>
      c1 * share ** c2 * (1 - share ** c3),
  search: [
    { min: 1, max: 4 },
    { min: -2, max: 3.5 },
  ],
  shapeOf: (c2, logC3) => ({ c2, c3: Math.exp(logC3) }),
};

/** Cards store these names, so none may change. Of terms that fit equally well, the earlier is chosen. */
export const HYSTERESIS_TERMS: Readonly<Record<string, HysteresisTerm>> = {
  'fading-power': fadingPower,
  'zhu-ramsden': zhuRamsden,
  sarker,
};
