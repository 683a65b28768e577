import { InputError, MeasurementError } from '../../../errors.js';
import { amplitude, extent, tabulate } from '../../../signal/samples.js';
import type { Prediction } from '../../loss/predict.js';
import { dynamicFieldOf } from '../dynamics.js';
import type { StaticLaw } from '../laws/index.js';
import { type Conditions, lossesOf, reasonsOutside } from '../prediction.js';
import type { HysteresisSection } from '../section.js';
import type { Vector, VectorModel } from './model.js';
import { VectorPlay } from './vector-play.js';
import { VectorPreisach } from './vector-preisach.js';

export interface LocusPrediction extends Prediction {
  hPeakAPerM: number;
  /** An array for each axis. */
  loop: { timeS: number[]; hAPerM: number[][]; bT: number[][] };
}

const LEAST_STEPS = 360;
const RAMP_STEPS = 40;
const MAX_SAMPLES = 20_000;

/** A fresh, demagnetised model. */
export function vectorModelOf(law: StaticLaw): VectorModel {
  if (law.model === 'play') return new VectorPlay(law);
  if (law.model === 'preisach') return new VectorPreisach(law);
  throw new InputError(
    `The ${law.model} model takes flux on one axis. Fit vector-play or vector-preisach, or pick an axis with --b-column.`,
  );
}

/** `bT` is one period, evenly sampled, with an array for each of two axes. */
export function predictLocus(
  section: HysteresisSection,
  { frequencyHz, bT }: { frequencyHz: number; bT: readonly ArrayLike<number>[] },
  conditions: Conditions = {},
): LocusPrediction {
  if (bT.length !== 2 || bT[0].length > MAX_SAMPLES) {
    throw new InputError(
      `A vector hysteresis model takes B on two axes, in up to ${MAX_SAMPLES} samples. Choose the columns with --b-column, or thin the file.`,
    );
  }
  const samples = bT[0].length;
  const parts = Math.ceil(LEAST_STEPS / samples);
  const count = samples * parts;
  const [xT, yT] = bT.map((axis) =>
    tabulate(count, (i) => {
      const from = Math.floor(i / parts);
      return axis[from] + ((axis[(from + 1) % samples] - axis[from]) * (i % parts)) / parts;
    }),
  );
  const fluxAt = (i: number): Vector => [xT[i % count], yT[i % count]];
  const fields = periodicFields(vectorModelOf(section.law), fluxAt, count);

  const dynamicAt = dynamicFieldOf(section.dynamics);
  const energies = { staticJPerM3: 0, dynamicJPerM3: 0, squaredRate: 0 };
  let maxRateTPerS = 0;
  const dynamic = fields.map(([hx, hy], i): Vector => {
    const [[x, y], [nextX, nextY], [nextHx, nextHy]] = [
      fluxAt(i),
      fluxAt(i + 1),
      fields[(i + 1) % count],
    ];
    const [dx, dy] = [nextX - x, nextY - y];
    const stepT = Math.hypot(dx, dy);
    if (stepT === 0) return [0, 0];
    // The dynamic field opposes the motion, and sees the part of B that lies along it.
    const rate = stepT * count * frequencyHz;
    const fieldAPerM = dynamicAt(((x + nextX) * dx + (y + nextY) * dy) / (2 * stepT), rate);
    energies.staticJPerM3 += ((hx + nextHx) * dx + (hy + nextHy) * dy) / 2;
    energies.dynamicJPerM3 += fieldAPerM * stepT;
    energies.squaredRate += rate * stepT;
    maxRateTPerS = Math.max(maxRateTPerS, rate);
    return [(fieldAPerM * dx) / stepT, (fieldAPerM * dy) / stepT];
  });
  const hAPerM = [0, 1].map((axis) =>
    fields.map(
      (field, i) => field[axis] + (dynamic[i][axis] + dynamic[(i + count - 1) % count][axis]) / 2,
    ),
  );
  const sizesT = extent(xT.map((x, i) => Math.hypot(x, yT[i])));
  const bPeakT = Math.max(
    ...tabulate(180, (k) =>
      amplitude(
        xT.map((x, i) => x * Math.cos((Math.PI * k) / 180) + yT[i] * Math.sin((Math.PI * k) / 180)),
      ),
    ),
  );
  if (energies.staticJPerM3 < -1e-6 * bPeakT * Math.hypot(...fields[0])) {
    throw new MeasurementError(
      `The vector ${section.law.model} model gives a negative loss on this locus. Lower the peak.`,
    );
  }
  const outside = reasonsOutside(section, { frequencyHz, bPeakT, maxBT: sizesT.max, maxRateTPerS });
  return {
    frequencyHz,
    bPeakT,
    hPeakAPerM: extent(hAPerM[0].map((x, i) => Math.hypot(x, hAPerM[1][i]))).max,
    ...lossesOf(section, frequencyHz, energies, conditions),
    extrapolated: true,
    warnings: [
      'The model saw alternating flux only, and takes the sheet as isotropic. For a rotational loss to rely on, fit rotational data.',
      ...outside,
    ],
    loop: {
      timeS: fields.map((_, i) => i / (count * frequencyHz)),
      hAPerM,
      bT: [[...xT], [...yT]],
    },
  };
}

/** The third period, after a straight ramp from the origin. */
function periodicFields(
  model: VectorModel,
  fluxAt: (i: number) => Vector,
  count: number,
): Vector[] {
  const visit = (bT: Vector): Vector => {
    const hAPerM = model.fieldAt(bT);
    model.moveTo(bT);
    return hAPerM;
  };
  const [x, y] = fluxAt(0);
  for (let step = 1; step < RAMP_STEPS; step++)
    visit([(x * step) / RAMP_STEPS, (y * step) / RAMP_STEPS]);
  return Array.from({ length: 3 * count }, (_, i) => visit(fluxAt(i))).slice(2 * count);
}
