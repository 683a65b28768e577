import { emptyHarmonics, type Harmonics } from '../../signal/harmonics.js';
import { geometricSteps } from '../../signal/samples.js';

/** What lies between the outputs and the windings: a delay, part of which is a first-order low-pass. */
export interface AmplifierLag {
  /** All of it, as the lowest harmonics see it. */
  delayPeriods: number;
  /** The fundamental over the low-pass's corner. */
  slowness: number;
}

const DELAY_STEPS = 512;
const SLOWNESSES = [0, ...geometricSteps(1 / 400, 1 / 3, 20)];

/** What the windings get of a drive; with `power` −1, the drive that they need. */
export function throughAmplifier(
  { re, im }: Harmonics,
  { delayPeriods, slowness }: AmplifierLag,
  power: 1 | -1 = 1,
  orders: Iterable<number> = re.keys(),
): Harmonics {
  const result = emptyHarmonics(re.length);
  for (const k of orders) {
    const x = k * slowness;
    const gain = (1 + x * x) ** (-power / 2);
    const lagRad = power * (2 * Math.PI * k * delayPeriods - x + Math.atan(x));
    const [cos, sin] = [gain * Math.cos(lagRad), gain * Math.sin(lagRad)];
    result.re[k] = re[k] * cos + im[k] * sin;
    result.im[k] = im[k] * cos - re[k] * sin;
  }
  return result;
}

/** The lag with the least misfit. Its delay may lie anywhere in the period. */
export function findLag(misfitOf: (lag: AmplifierLag) => number): AmplifierLag {
  const bestOf = (lags: AmplifierLag[]): AmplifierLag =>
    lags
      .map((lag) => ({ lag, misfit: misfitOf(lag) }))
      .reduce((best, other) => (other.misfit < best.misfit ? other : best)).lag;
  let lag = bestOf(
    Array.from({ length: DELAY_STEPS }, (_, i) => ({ delayPeriods: i / DELAY_STEPS, slowness: 0 })),
  );
  return bestOf(
    SLOWNESSES.map((slowness) => {
      // Each starts from the one before, whose delay is off by no more than this.
      const bendPeriods = (slowness - lag.slowness) / (2 * Math.PI);
      for (let step = Math.max(bendPeriods, 1 / DELAY_STEPS); step > 1e-6; step /= 2) {
        const { delayPeriods } = lag;
        lag = bestOf([0, -step, step].map((by) => ({ delayPeriods: delayPeriods + by, slowness })));
      }
      return lag;
    }),
  );
}
